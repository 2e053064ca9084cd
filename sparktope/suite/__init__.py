"""Suites: their schema, their build and the directory that results."""
