"""The judge, which holds what a solver said against evidence, and the one way from a solver to the judge."""
