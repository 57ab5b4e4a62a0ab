"""The plots of a run. `cyclesim.plots` is their public face."""
