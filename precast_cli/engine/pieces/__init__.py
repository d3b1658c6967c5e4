"""The line piece by piece, for instances with any feature of format 2.

Units and a real calendar do not fit the packed moments and lanes beside this folder, so these kernels take one
sequence at a time, in plain minutes. A sequence has a route, which is an order on a line, for each piece.
"""
