"""This package parses the commands' arguments and prints their results."""
