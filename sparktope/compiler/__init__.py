"""The Sparks compiler, which turns a program into Asm and then into the rows of a model."""
