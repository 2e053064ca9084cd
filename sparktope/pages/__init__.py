"""Benchmarks and hunts both write their pages with these tables, templates and styles."""
