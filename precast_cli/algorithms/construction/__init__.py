"""Quick plans, which the searches start from and finish with."""
