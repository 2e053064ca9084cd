"""This package finds the cheapest run of a program that chooses, with no solver. Start at cheapest.py."""
