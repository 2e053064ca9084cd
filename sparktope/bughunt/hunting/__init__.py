"""The bug hunt: draw models with known answers, solve, judge, shrink and group."""
