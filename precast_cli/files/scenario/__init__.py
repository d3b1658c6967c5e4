"""Scenario files: the keys of a plant that differ."""
