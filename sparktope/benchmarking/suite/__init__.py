"""From a suite's YAML file to a plan."""
