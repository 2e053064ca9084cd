"""Tables, plots, pages and traces."""
