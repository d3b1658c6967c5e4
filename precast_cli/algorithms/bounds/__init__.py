"""Upper bounds on the TNR, from prices for the time of every pool of units. This is a Lagrangian relaxation.

Let each piece go through a line alone, at the times that suit it best, and pay for every unit while it holds it.
Whatever the prices, what the orders then keep plus the price of all the units' time is a bound, since a real plan sells
no unit's time twice. With all prices at 0, that is the simplest bound: each order with a line to itself.
"""
