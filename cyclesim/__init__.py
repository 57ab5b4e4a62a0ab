"""Refrigeration cycles and heat pumps, on equations of state of their own."""
