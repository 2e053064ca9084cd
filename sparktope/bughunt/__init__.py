"""Bug hunting generates small models with known answers, and shrinks those that a solver gets wrong."""
