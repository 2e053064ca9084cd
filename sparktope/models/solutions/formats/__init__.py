"""The solvers' own formats. Each has a function that gives a file's `Layout`, and a line in `detect`."""
