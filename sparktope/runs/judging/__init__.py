"""From what a solver said to a verdict, and whose fault it is."""
