"""AUTO, the default solver, and its annealer."""
