"""This package runs solvers on a built directory, judges their answers and stores the results."""
