"""Stand-alone published correlations."""
