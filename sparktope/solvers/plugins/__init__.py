"""One file for each solver. Each imports its library only when asked to do something."""
