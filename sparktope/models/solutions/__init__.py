"""Solution files, whoever wrote them."""
