"""The article's eight claims, and the fixed rules that judge them from a study's runs."""
