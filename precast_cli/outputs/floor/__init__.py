"""A plan as the floor sees it: each line's operations, its units, and its sheets for a day."""
