"""The parts of `tools.write_reference`."""
