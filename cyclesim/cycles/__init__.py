"""Layouts composed of components, and the one solver that closes them."""
