"""The tables, templates and style of the pages that both benchmarks and hunts write."""
