"""A plan as the terminal table and the files that a planner sends on."""

# How many working days get day sheets. These stand here so that a command's help need not import any output.
DEFAULT_DAYS, MOST_DAYS = 5, 60
