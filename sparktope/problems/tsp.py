"""The problem is the travelling salesman's, symmetric or not. Its oracles try the tours."""

from itertools import pairwise, permutations
from random import Random

from sparktope.problems.checked_values import (
    as_rows,
    integer_array,
    judge_cost,
    number,
    parameter,
    require_fit,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between

Distances = list[list[int]]
MOST_CITIES = 9  # up to which the oracle of a chosen tour checks optimality


def shorter_tour(distance: Distances, limit: int) -> list[int] | None:
    """Find a tour shorter than `limit`, if there is one.

    This is a depth-first search, with no table of subsets as in the program. It drops a path
    once even the shortest road out of each remaining city would take it to the limit.
    """
    shortest_exit = [min(row[:city] + row[city + 1 :]) for city, row in enumerate(distance)]

    def extend(path: list[int], length: int, unvisited: list[int]) -> list[int] | None:
        roads = distance[path[-1]]
        if not unvisited:
            return path if length + roads[path[0]] < limit else None
        at_least = length + sum(shortest_exit[city] for city in unvisited)
        for city in unvisited:
            if at_least + roads[city] < limit:
                rest = [other for other in unvisited if other != city]
                if tour := extend([*path, city], length + roads[city], rest):
                    return tour
        return None

    return extend([0], 0, list(range(1, len(distance))))


def judge_tour(params: Params, inputs: Data, outputs: Data) -> str | None:
    distance = _distances(params, inputs)
    cities = len(distance)
    tour = integer_array(outputs, "tour", cities, parameter(params, "word"))
    if sorted(tour) != list(range(cities)):
        return f"the tour {tour} does not visit each city once"
    length = _length(distance, tour)
    if better := shorter_tour(distance, length):
        return f"the tour has length {length}, but {better} has length {_length(distance, better)}"
    if (claimed := number(outputs, "length")) != length:
        return f"length is {claimed}, but the tour has length {length}"
    return None if number(outputs, "w") else "w is 0"


def judge_chosen_tour(params: Params, inputs: Data, outputs: Data) -> str | None:
    """The length of a chosen tour is the run's cost, so it need not fit in a word."""
    distance = _table(params, inputs)
    cities = len(distance)
    tour = integer_array(outputs, "tour", cities, parameter(params, "word"))
    if sorted(tour) != list(range(cities)):
        return f"the tour {tour} does not visit each city once"
    others = permutations(range(1, cities)) if cities <= MOST_CITIES else ()
    return judge_cost(outputs, _length(distance, tour), (_length(distance, [0, *rest]) for rest in others))


def _length(distance: Distances, tour: list[int]) -> int:
    return sum(distance[start][end] for start, end in pairwise([*tour, tour[0]]))


def _table(params: Params, inputs: Data) -> Distances:
    cities = parameter(params, "n", least=2)
    entries = integer_array(inputs, "distance", cities * cities, parameter(params, "word"))
    return [entries[city * cities : (city + 1) * cities] for city in range(cities)]


def _distances(params: Params, inputs: Data) -> Distances:
    """Read the distances, and refuse them if a sum could wrap round. The diagonal is never used."""
    distance, word = _table(params, inputs), parameter(params, "word")
    longest = sum(max(row[:city] + row[city + 1 :]) for city, row in enumerate(distance))
    require_fit(longest, word, "the longest roads out of the cities add up to")
    return distance


def random_distances(params: Params, rng: Random, largest: int | None = None) -> Data:
    """Each one-way road has its own length, from 1 to `largest`."""
    cities, word, largest = _sizes(params, largest)
    entries = [between(rng, 1, largest) if i != j else 0 for i in range(cities) for j in range(cities)]
    return {"distance": as_rows(entries, word)}


def grid_distances(params: Params, rng: Random, largest: int | None = None) -> Data:
    """Draw points of a square grid, which are at most `largest` apart along its lines."""
    cities, word, largest = _sizes(params, largest)
    points = [(between(rng, 0, largest // 2), between(rng, 0, largest // 2)) for _ in range(cities)]
    entries = [abs(x - other_x) + abs(y - other_y) for x, y in points for other_x, other_y in points]
    return {"distance": as_rows(entries, word)}


def _sizes(params: Params, largest: int | None) -> tuple[int, int, int]:
    """Give n, word, and the largest distance, which by default is the most at which every tour fits."""
    cities = parameter(params, "n", least=2)
    word = parameter(params, "word", least=cities.bit_length())
    ceiling = (2**word - 1) // cities
    return cities, word, whole_option("largest", ceiling if largest is None else largest, 1, ceiling)


TSP = Problem("tsp", judge_tour, {"random": random_distances, "grid": grid_distances})
TOUR = Problem("tour", judge_chosen_tour, TSP.generators)
