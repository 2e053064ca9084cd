"""The problem is to schedule m jobs on n identical machines. The paper's jobs have length 1 or 2."""

from collections.abc import Sequence
from itertools import count, product
from random import Random

from sparktope.problems.checked_values import (
    as_rows,
    bit_array,
    bit_matrix,
    integer_array,
    judge_cost,
    number,
    parameter,
    probability_option,
    require_fit,
    whole_option,
)
from sparktope.problems.problem import Data, Params, Problem
from sparktope.seeded_random import between

MOST_SCHEDULES = 70_000  # up to which the oracle for any lengths checks optimality


def least_makespan(lengths: list[int], machines: int) -> int:
    """Find the first deadline that leaves room for the long jobs, and enough time in all.

    That is exact because short jobs fill any gap, and it builds no schedule as the programs do.
    """
    long_jobs, work = lengths.count(2), sum(lengths)
    return next(time for time in count() if machines * (time // 2) >= long_jobs and machines * time >= work)


def judge_matrix(params: Params, inputs: Data, outputs: Data) -> str | None:
    """Judge a schedule that is given as bits, where x[i,j] puts job i on machine j."""
    schedule = bit_matrix(outputs, "x", parameter(params, "m"), parameter(params, "n"))
    for job, row in enumerate(schedule):
        if sum(row) != 1:
            return f"job {job} is on {sum(row)} machines"
    return _judge(params, inputs, outputs, [row.index(1) for row in schedule])


def judge_array(params: Params, inputs: Data, outputs: Data) -> str | None:
    """Judge a schedule that is given as integers, where x[[i]] is the machine of job i."""
    schedule = integer_array(outputs, "x", parameter(params, "m"), parameter(params, "word"))
    return _judge(params, inputs, outputs, schedule)


def _judge(params: Params, inputs: Data, outputs: Data, machine_of: list[int]) -> str | None:
    machines = parameter(params, "n")
    lengths = [bit + 1 for bit in bit_array(inputs, "p", parameter(params, "m"))]
    optimum = least_makespan(lengths, machines)
    loads = [0] * machines
    for job, (machine, length) in enumerate(zip(machine_of, lengths, strict=True)):
        if machine >= machines:
            return f"job {job} is on machine {machine}, but there are only {machines}"
        loads[machine] += length
    if max(loads) != optimum:
        return f"the schedule ends at {max(loads)}, but the best ends at {optimum}"
    if (claimed := number(outputs, "T")) != optimum:
        return f"T is {claimed}, but the schedule ends at {optimum}"
    return None if number(outputs, "w") else "w is 0"


def random_jobs(params: Params, rng: Random, long: float = 0.5) -> Data:
    """Each job has length 2 with probability `long`."""
    long = probability_option("long", long)
    return {"p": [int(rng.random() < long) for _ in range(parameter(params, "m"))]}


def judge_any_lengths(params: Params, inputs: Data, outputs: Data) -> str | None:
    """Job i takes p[[i]] and runs on machine x[[i]]. For few jobs, every schedule is tried."""
    jobs, machines, word = (parameter(params, name) for name in ("m", "n", "word"))
    lengths = integer_array(inputs, "p", jobs, word)
    require_fit(sum(lengths), word, "the jobs' lengths add up to")

    def end_of(schedule: Sequence[int]) -> int:
        loads = [0] * machines
        for machine, length in zip(schedule, lengths, strict=True):
            loads[machine] += length
        return max(loads)

    schedule = integer_array(outputs, "x", jobs, word)
    if max(schedule) >= machines:
        return f"a job is on machine {max(schedule)}, but there are only {machines}"
    if (claimed := number(outputs, "T")) != end_of(schedule):
        return f"T is {claimed}, but the schedule ends at {end_of(schedule)}"
    schedules = product(range(machines), repeat=jobs) if machines**jobs <= MOST_SCHEDULES else ()
    return judge_cost(outputs, claimed, map(end_of, schedules))


def random_lengths(params: Params, rng: Random, shortest: int = 1, longest: int = 100) -> Data:
    jobs, word = parameter(params, "m"), parameter(params, "word")
    longest = whole_option("longest", longest, 1, (2**word - 1) // jobs)
    shortest = whole_option("shortest", shortest, 1, longest)
    return {"p": as_rows((between(rng, shortest, longest) for _ in range(jobs)), word)}


MAKESPAN_ANY = Problem("makespan-any", judge_any_lengths, {"random": random_lengths})
MAKESPAN = Problem("makespan", judge_matrix, {"random": random_jobs})
MAKESPAN_ARRAY = Problem("makespan-array", judge_array, {"random": random_jobs})
