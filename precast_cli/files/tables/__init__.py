"""From bytes to a grid of typed cells, with a module for each file format, and from a grid to named columns."""
