"""The problem is the edit distance of two words. Its oracle finds a shortest path through a grid of edits."""

from itertools import product
from random import Random

import networkx

from sparktope.problems.checked_values import (
    as_rows,
    integer_array,
    number,
    parameter,
    probability_option,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between


def fewest_edits(first: list[int], second: list[int]) -> int:
    grid: networkx.DiGraph[tuple[int, int]] = networkx.DiGraph()
    for i, j in product(range(len(first) + 1), range(len(second) + 1)):
        grid.add_edges_from([((i, j), (i + 1, j)), ((i, j), (i, j + 1))], weight=1)
    for (i, letter), (j, other) in product(enumerate(first), enumerate(second)):
        grid.add_edge((i, j), (i + 1, j + 1), weight=int(letter != other))
    return int(networkx.dijkstra_path_length(grid, (0, 0), (len(first), len(second))))


def judge_distance(params: Params, inputs: Data, outputs: Data) -> str | None:
    word = parameter(params, "word")
    first = integer_array(inputs, "a", parameter(params, "m"), word)
    second = integer_array(inputs, "b", parameter(params, "n"), word)
    if (claimed := number(outputs, "distance")) != (fewest := fewest_edits(first, second)):
        return f"distance is {claimed}, but the words are {fewest} edits apart"
    return None if number(outputs, "w") else "w is 0"


def random_words(params: Params, rng: Random, letters: int = 4) -> Data:
    """Draw two independent words over an alphabet of so many letters."""
    return similar_words(params, rng, letters, change=1)


def similar_words(params: Params, rng: Random, letters: int = 4, change: float = 0.2) -> Data:
    """Draw a word, and a copy in which each letter is drawn anew with probability `change`.

    A new letter goes before the one that was due, or replaces it, or replaces it and the next.
    """
    word = parameter(params, "word")
    letters, change = whole_option("letters", letters, 1, 2**word), probability_option("change", change)
    first = [between(rng, 0, letters - 1) for _ in range(parameter(params, "m"))]
    second, copied = [], 0
    for _ in range(parameter(params, "n")):
        is_new = rng.random() < change or copied >= len(first)
        second.append(between(rng, 0, letters - 1) if is_new else first[copied])
        copied += between(rng, 0, 2) if is_new else 1
    return {"a": as_rows(first, word), "b": as_rows(second, word)}


EDIT_DISTANCE = Problem("edit-distance", judge_distance, {"random": random_words, "similar": similar_words})
