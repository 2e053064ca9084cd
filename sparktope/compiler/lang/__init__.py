"""This package reads Sparks programs and their input files. load.py turns a text into a checked tree."""
