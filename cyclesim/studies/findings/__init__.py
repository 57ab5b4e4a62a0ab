"""What a report needs to know of a run's results."""
