"""Carrying out a run: threads, clusters, limits, resuming and its record."""
