"""Downloading over HTTP."""
