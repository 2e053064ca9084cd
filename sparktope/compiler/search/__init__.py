"""The cheapest run of a program that chooses, found exactly and with no solver. Start at cheapest.py."""
