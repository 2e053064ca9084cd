"""From a program to rows, a reference vector and an objective."""
