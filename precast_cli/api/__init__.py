"""The public functions that join files, planning, studies and outputs."""
