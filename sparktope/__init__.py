"""Compile algorithms into linear programs with proven optima."""
