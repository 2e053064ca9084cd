"""Asm: lowering, the interpreter and step analysis."""
