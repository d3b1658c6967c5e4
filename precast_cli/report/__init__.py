"""Measures, tables, statistics, figures and pages, from a study's folder alone."""
