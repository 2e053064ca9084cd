"""The formulation `mip`: a program is run on sums of columns, and becomes a mixed-integer program."""
