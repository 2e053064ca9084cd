"""The search for a cheapest run, beside didppy on the same recurrences, and its memory"""

import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median

import didppy

from benchmarks.commands import command
from benchmarks.tools import ROOT, print_table
from sparktope import run_program
from sparktope.compiler.lang.inputs import format_inputs
from sparktope.compiler.lang.load import load_program
from sparktope.compiler.lang.values import number_of
from sparktope.problems.registry import find_problem

# The first always finishes. Each later one is stopped once it has taken longer than the best so far.
RIVALS = ("BreadthFirstSearch", "ForwardRecursion", "CAASDy", "CABS", "DFBB", "CBFS", "ACPS", "APPS", "DBDFS")

# All 20 million states wait at one choice, which takes more memory than when they are spread over many.
ONE_SITE = """
param word <- 32
output bool w
int i  int j  bool b
choose(i, 1, 5000)  choose(j, 1, 4000)  choose(b)
if b then pay(i * j) else pay(i + j) endif
return w @ 1
"""


def lot_sizing(demand: list[int], capacity: list[int], setup: list[int], room: int = 400) -> didppy.Model:
    model = didppy.Model()
    t = model.add_element_var(model.add_object_type(len(demand) + 1), target=0)
    stock = model.add_int_var(target=0)
    sold, most, price = (model.add_int_table([*each, 0]) for each in (demand, capacity, setup))
    for made in range(max(capacity) + 1):
        left = stock + made - sold[t]
        model.add_transition(
            didppy.Transition(
                name=f"make {made}",
                cost=(left + price[t] if made else left) + didppy.IntExpr.state_cost(),
                preconditions=[most[t] >= made, left >= 0, left <= room],
                effects=[(stock, left), (t, t + 1)],
            )
        )
    model.add_base_case([t == len(demand)])
    return model


def tour(distance: list[int]) -> didppy.Model:
    model, count = didppy.Model(), round(len(distance) ** 0.5)
    city = model.add_object_type(count)
    unvisited, here = (
        model.add_set_var(city, target=list(range(1, count))),
        model.add_element_var(city, target=0),
    )
    table = model.add_int_table([distance[row * count : (row + 1) * count] for row in range(count)])
    for other in range(1, count):
        model.add_transition(
            didppy.Transition(
                name=f"visit {other}",
                cost=table[here, other] + didppy.IntExpr.state_cost(),
                preconditions=[unvisited.contains(other)],
                effects=[(unvisited, unvisited.remove(other)), (here, other)],
            )
        )
    model.add_base_case([unvisited.is_empty()], cost=table[here, 0])
    return model


def timed(action: Callable[[], object]) -> tuple[float, object]:
    """Both sides use one thread, so the processor's time is a fair clock, even on a busy machine."""
    start = time.process_time()
    result = action()
    return time.process_time() - start, result


def fastest_rival(model: didppy.Model, cost: int) -> tuple[float, str]:
    finished: list[tuple[float, str]] = []
    limit = None
    for name in RIVALS:
        solver = getattr(didppy, name)(model, quiet=True, time_limit=limit)
        seconds, solution = timed(solver.search)
        # ForwardRecursion says that it is optimal even when it has run out of time.
        if solution.is_optimal and (limit is None or solution.time < limit):
            limit = solution.time
            assert solution.cost == cost, f"{name} gives {solution.cost}, and the search {cost}"
            finished.append((seconds, name))
    return min(finished)


def instance(scratch: Path, name: str, params: dict[str, int]) -> tuple[Path, Path, dict[str, list[int]]]:
    program, inputs = ROOT / f"programs/{name}.spk", scratch / f"{name}.in"
    values = find_problem(name).generate("random", load_program(program, params).params, Random(1))
    numbers = {key: [number_of(row) for row in rows] for key, rows in values.items()}
    inputs.write_text(format_inputs(numbers, load_program(program, params)))
    return program, inputs, numbers


def race(scratch: Path, name: str, params: dict[str, int], recurrence: Callable[..., didppy.Model]) -> tuple:
    """Our time is all of `run_program`, from reading the files to the replay. didppy's is only its search."""
    program, inputs, numbers = instance(scratch, name, params)
    cost = run_program(program, inputs, params).cost
    ours = median(timed(lambda: run_program(program, inputs, params))[0] for _ in range(3))
    theirs, rival = fastest_rival(recurrence(**numbers), cost)
    return name, *params.values(), ours, theirs, rival, theirs / ours


def measure(scratch: Path) -> None:
    races = (("lot-sizing", {"periods": 300}, lot_sizing), ("tour", {"n": 17}, tour))
    headings = ("program", "size", "the search, s", "didppy, s", "its fastest solver", "times faster")
    print_table(headings, (race(scratch, *each) for each in races))

    (scratch / "one-site.spk").write_text(ONE_SITE)
    (scratch / "empty.in").touch()
    large = {
        "a tour of 22 cities: 22 million": (*instance(scratch, "tour", {"n": 22})[:2], "-p", "n=22"),
        "20 million at one choice": (scratch / "one-site.spk", scratch / "empty.in"),
    }
    rows = ((name, *command("sparktope", "run", *words)) for name, words in large.items())
    print_table(("states", "seconds", "peak MB"), rows)
