"""The dynamic programme that proves a plan optimal, for AUTO and EXACT. It takes every plant."""
