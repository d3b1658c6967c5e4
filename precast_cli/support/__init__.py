"""Small helpers that every other package may use: errors, wording, the terminal and HTML templates."""
