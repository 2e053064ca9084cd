"""Benchmarking builds a suite's instances, runs solvers on them, and reports and archives the results."""
