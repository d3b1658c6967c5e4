"""Checking what a study's folder holds: its plans, a sample of its runs, and its tables."""
