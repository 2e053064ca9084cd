"""Writing models, references and dual solutions, in pieces that are printed side by side."""
