"""EXACT: the solver that seeks a proof."""
