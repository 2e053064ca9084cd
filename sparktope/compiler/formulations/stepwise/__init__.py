"""The stepwise formulation is the paper's, with columns S(line, t) and B(bit, t) for every step t."""
