"""From a cell to a number, a duration or a date."""
