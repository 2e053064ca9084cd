"""This package turns a suite's plan into a directory of instances with proven optima."""
