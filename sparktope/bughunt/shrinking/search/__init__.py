"""Looking for ever smaller cases on which something fails. Knows nothing of solvers."""
