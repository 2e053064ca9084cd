"""Changing how a model looks, while its optimal point and its dual come along.

A restatement is a function of a draft and a source of chance, which says whether it found a place to apply.
It keeps the point optimal in one of two ways: the new model is the old one in other columns, or it only
loses points other than ours. Only where there is a dual to prove it may a model gain points.
"""
