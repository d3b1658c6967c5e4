"""Partial plans that grow a step at a time, layer by layer. The beam search and the proof both work on them.

A *label* is a partial plan. A step adds an *item*: the next piece of some order, or the switch to the next line. Lines
are filled one after another. An item is *closed* once it is used, or can no longer be.
"""
