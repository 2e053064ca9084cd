"""Shrinking turns a model on which a solver fails into a small one, with a bug report.

`shrink_model` and `witness` establish the failure on a user's file. `reduce` runs the `reducer` with the
`predicate`, and asks for `opinions`. `folder` then writes the `reproducer` files and the `readme`.
"""
