"""From a config to a study's instances, algorithms and runs."""
