"""Fluids and their states: names, blends, fitting and the cited data files."""
