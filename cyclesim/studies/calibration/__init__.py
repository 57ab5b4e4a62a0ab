"""Fitting a cycle to measurements, and judging the fit."""
