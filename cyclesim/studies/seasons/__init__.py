"""Seasonal COP."""
