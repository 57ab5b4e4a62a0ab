"""What a user asks: run, sweep, compare, calibrate, reduce, screen, rate a season."""
