"""`python -m sparktope`. It takes `sparktope-bench`'s commands too; its `run` is `bench run`."""

import sys

from sparktope.cli.main import BENCH_COMMANDS, PROGRAM_COMMANDS, bench, sparktope

if __name__ == "__main__":
    first = sys.argv[1] if sys.argv[1:] else ""
    if first == "bench":
        sys.exit(bench(sys.argv[2:]))
    sys.exit(bench() if first in BENCH_COMMANDS.keys() - PROGRAM_COMMANDS.keys() else sparktope())
