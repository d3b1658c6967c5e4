"""A plan as the terminal table and the files that a planner sends on."""
