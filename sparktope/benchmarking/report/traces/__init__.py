"""A trace shows where a solver's vector leaves the run that it should encode."""
