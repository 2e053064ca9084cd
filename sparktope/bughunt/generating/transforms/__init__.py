"""A transform changes how a model looks, and carries its optimal point and its dual along.

It takes a draft and a random generator, and returns whether it found a place to apply. It keeps the point
optimal in one of two ways: the new model is the old one in other columns, or it only loses points other than
ours. A model may gain points only if there is a dual to prove that none of them is better.
"""
