"""An answer against evidence: what is false, and whether the solver's own tolerances excuse it."""
