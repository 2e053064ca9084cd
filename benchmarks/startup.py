"""How soon `--help` answers, and how long the smallest LPs take"""

from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.commands import CHECKOUT, RELEASE, command, release
from benchmarks.tools import print_table
from sparktope.cli.main import BENCH_COMMANDS, PROGRAM_COMMANDS

MS5 = CHECKOUT / "programs/makespan.spk", CHECKOUT / "instances/makespan/ms5.in", "-p", "m=5", "n=3", "word=4"


def measure(scratch: Path) -> None:
    def slowest(program: str, subcommands: dict[str, str]) -> tuple[str, float, float]:
        lines = [[], *([name] for name in subcommands)]
        times = [median(command(program, *words, "--help").seconds for _ in range(3)) for words in lines]
        return program, times[0], max(times[1:])

    def compiling(formulation: str) -> tuple[object, ...]:
        words = ("sparktope", "compile", *MS5, "--formulation", formulation, "-o", scratch / "ms5.lp")
        versions = [
            partial(command, *words, source=source, cache_folder=scratch / formulation)
            for source in (CHECKOUT, release())
        ]
        first = [run().seconds for run in versions]
        later = zip(*([run().seconds for run in versions] for _ in range(5)), strict=True)
        return formulation, *first, *map(median, later)

    rows = (slowest("sparktope", PROGRAM_COMMANDS), slowest("sparktope-bench", BENCH_COMMANDS))
    print_table(("command", "its help, s", "slowest subcommand's, s"), rows)
    headings = ("compile ms5", "the first time, s", RELEASE, "later, s", RELEASE)
    print_table(headings, map(compiling, ("circuit", "stepwise")))
