"""This package lowers a program to Asm, runs that, and bounds its steps."""
