"""This package writes models, references and dual solutions, in pieces that are printed in parallel."""
