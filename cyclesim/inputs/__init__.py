"""The scenario format, and the cases that a scenario stands for."""
