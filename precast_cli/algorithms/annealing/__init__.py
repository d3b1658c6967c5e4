"""Simulated annealing: random changes to a whole plan, of which ever fewer losing ones are kept."""
