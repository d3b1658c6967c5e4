"""The searches, their stop rule and parameters, and `solve`, the one way into them."""
