"""The model, compiled: its tables, the calendar, a line's state, the objective, and the scans that score sequences."""
