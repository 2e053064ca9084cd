"""How soon `--help` answers"""

from pathlib import Path
from statistics import median

from benchmarks.tools import command, print_table
from sparktope.cli.main import BENCH_COMMANDS, PROGRAM_COMMANDS


def measure(scratch: Path) -> None:
    def slowest(program: str, subcommands: dict[str, str]) -> tuple[str, float, float]:
        lines = [[], *([name] for name in subcommands)]
        times = [median(command(program, *words, "--help").seconds for _ in range(3)) for words in lines]
        return program, times[0], max(times[1:])

    rows = (slowest("sparktope", PROGRAM_COMMANDS), slowest("sparktope-bench", BENCH_COMMANDS))
    print_table(("command", "its help, s", "slowest subcommand's, s"), rows)
