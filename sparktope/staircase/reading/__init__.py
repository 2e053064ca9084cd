"""This package reads our own LP and MPS dialects, in memory that grows only with the number of columns.

Anything outside a dialect is refused, since a solver might read it differently than we would.
"""
