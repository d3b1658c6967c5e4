"""Compiled evaluation and search over arrays. No files, no printing."""
