"""A family writes a random program as rows into `Runs`, which meanwhile runs it on every input."""
