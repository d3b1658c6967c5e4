"""From Python source to cached machine code."""
