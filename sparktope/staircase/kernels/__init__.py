"""Kernels are inner loops that numba compiles. Each has a plain Python twin in the tests."""
