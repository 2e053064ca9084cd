"""These kernels make gates, and do the passes over a circuit.

Two habits keep them quick to compile. They allocate nothing. And `+ 0` widens an array's 32-bit entry
before it is passed on, since numba compiles a function again for each type of integer that it is given.
"""
