"""Each solver has one file here, which imports the solver's library only when it is needed."""
