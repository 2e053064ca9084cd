"""This package only keeps the command `python -m sparktope.suite.schema` at its documented path."""
