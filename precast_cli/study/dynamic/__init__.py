"""Runs that meet breakdowns and rush orders."""
