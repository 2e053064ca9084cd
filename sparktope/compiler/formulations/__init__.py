"""A formulation turns a program into rows, a reference point and an objective."""
