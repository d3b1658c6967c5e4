"""What every run shares: its state, its stop rule, its parameters' base, and the scans offered to users."""
