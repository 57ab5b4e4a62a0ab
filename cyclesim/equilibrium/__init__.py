"""Saturation, phase envelopes and flashes, for any Helmholtz energy."""
