"""Numbers from a study's runs."""
