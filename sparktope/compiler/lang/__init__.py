"""Sparks source, input files and compile-time expressions, from text to a checked tree."""
