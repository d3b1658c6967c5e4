"""Running and loading studies."""
