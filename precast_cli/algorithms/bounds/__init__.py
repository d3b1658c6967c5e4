"""Upper bounds on the TNR."""
