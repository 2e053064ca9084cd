"""Where a solver's vector leaves the run that it should encode."""
