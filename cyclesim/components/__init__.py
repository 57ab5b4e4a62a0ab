"""Compressors, heat exchangers, expansion devices and secondary streams, on arrays of cases."""
