"""The reducer looks for ever smaller cases that satisfy a predicate. It knows nothing of solvers."""
