"""Verdicts, the results store, and local and cluster execution."""
