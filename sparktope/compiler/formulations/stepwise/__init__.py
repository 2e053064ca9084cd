"""The paper's formulation: columns S(line, t) and B(bit, t) for every step t."""
