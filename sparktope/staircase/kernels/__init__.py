"""Compiled inner loops. Each has a plain Python twin in the tests."""
