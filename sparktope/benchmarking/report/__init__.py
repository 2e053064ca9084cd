"""This package turns results into tables, plots, pages, comparisons and traces."""
