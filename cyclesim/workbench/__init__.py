"""The page that `cyclesim serve` opens: a scenario as a form, with its answer beside it."""
