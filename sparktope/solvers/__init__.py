"""One plugin for each solver, and the supervisor that owns the process."""
