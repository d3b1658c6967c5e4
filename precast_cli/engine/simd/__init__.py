"""The same scans for many candidates at once, on the plants that allow it. They only make things faster."""
