"""From a plan to a directory of LPs with proven optima."""
