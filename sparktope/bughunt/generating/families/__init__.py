"""Programs as models. A family writes one into `Runs`, which runs it on every input meanwhile."""
