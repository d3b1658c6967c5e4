"""The general engine on many variants of one sequence at once: each piece is made in some vector lanes, or in all."""
