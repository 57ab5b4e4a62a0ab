"""Searching many blends for the best."""
