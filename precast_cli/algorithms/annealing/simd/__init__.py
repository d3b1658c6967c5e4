"""The same on many plans at once, one in each vector lane, for the plants that vectors can take."""
