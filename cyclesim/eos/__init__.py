"""Ideal-gas and residual Helmholtz energies with their derivatives."""
