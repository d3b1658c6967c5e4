"""What all compiled code shares: lanes, the line's tables and step, the scans and the cache."""
