"""Scheduling m jobs of length 1 or 2 on n identical machines."""

from itertools import count
from random import Random

from sparktope.problems.checked_values import (
    bit_array,
    bit_matrix,
    integer_array,
    number,
    parameter,
    probability_option,
)
from sparktope.problems.problem import Data, Params, Problem


def least_makespan(lengths: list[int], machines: int) -> int:
    """The first deadline that leaves room for the long jobs, and enough time in all.

    That is exact because short jobs fill any gap, and it builds no schedule as the programs do.
    """
    long_jobs, work = lengths.count(2), sum(lengths)
    return next(time for time in count() if machines * (time // 2) >= long_jobs and machines * time >= work)


def judge_matrix(params: Params, inputs: Data, outputs: Data) -> str | None:
    """For a schedule given as bits: x[i,j] puts job i on machine j."""
    schedule = bit_matrix(outputs, "x", parameter(params, "m"), parameter(params, "n"))
    for job, row in enumerate(schedule):
        if sum(row) != 1:
            return f"job {job} is on {sum(row)} machines"
    return _judge(params, inputs, outputs, [row.index(1) for row in schedule])


def judge_array(params: Params, inputs: Data, outputs: Data) -> str | None:
    """For a schedule given as integers: x[[i]] is the machine of job i."""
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


MAKESPAN = Problem("makespan", judge_matrix, {"random": random_jobs})
MAKESPAN_ARRAY = Problem("makespan-array", judge_array, {"random": random_jobs})
