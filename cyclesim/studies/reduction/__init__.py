"""From the readings of a test rig to capacities, efficiencies and their uncertainties."""
