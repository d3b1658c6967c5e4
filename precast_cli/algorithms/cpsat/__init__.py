"""CPSAT: the mathematical model, for OR-Tools."""
