"""The scheduling literature's benchmark files, as order books and plants."""
