"""The program unrolled into gates, as a bounded model checker does it."""
