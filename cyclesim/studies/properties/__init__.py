"""Looking at a fluid, and fitting its parameters."""
