"""This package reads a suite's YAML file and expands it into a plan."""
