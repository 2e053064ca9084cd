"""Two builds or settings of a solver, LP by LP."""
