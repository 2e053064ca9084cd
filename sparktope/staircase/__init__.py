"""Blocks of rows, their writers and readers, and exact checks. Knows nothing of Sparks."""
