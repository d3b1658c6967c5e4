"""A plan as pages that need no network."""
