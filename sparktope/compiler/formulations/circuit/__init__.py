"""The circuit formulation unrolls a program into gates, as a bounded model checker does."""
