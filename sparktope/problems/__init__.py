"""Oracles and instance generators, one module for each problem."""
