"""This package generates a small model, and the proof of its answer, from a seed."""
