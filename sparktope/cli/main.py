"""Both commands start here. Each subcommand is a module with `configure(parser)` and `main(arguments)`.

Those modules import the rest of the package inside `main`, so that `--help` is instant.
"""

import argparse
import atexit
import gc
import logging
import os
import re
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from sparktope.errors import CompilerBugError, SparktopeError
from sparktope.version import __version__

# Imports make many lasting objects, which the collector would keep on rescanning.
COLLECT_AFTER = 200_000

PROGRAM_COMMANDS = {
    "asm": "print a program's Asm and its step bound",
    "run": "run a program in the interpreter",
    "compile": "write the LP or MIP of one program and input",
    "solve": "compile, solve, and read the outputs from the solver's vector",
}
BENCH_COMMANDS = {
    "init": "copy the shipped programs, inputs and suites out for editing",
    "build": "write a suite's LPs and MIPs with their proven optima",
    "verify": "prove a directory's optima again from its files alone",
    "run": "solve a suite's instances and judge each answer",
    "check": "judge a solution made elsewhere",
    "report": "compare solvers in tables and plots",
    "compare": "tell whether a solver's new build fails more or is slower",
    "hunt": "look for a solver's false answers, and write small bug reports",
    "sample": "write small LPs and MIPs with known answers, for a solver's own tests",
    "shrink": "cut a model on which a solver fails down to a small one",
    "trace": "show where a solver's vector leaves the program's run",
    "solvers": "list the solvers and how to install them",
    "pack": "make a reproducible archive",
    "publish": "put an archive in a web directory or on Zenodo",
    "fetch": "download and check an archive",
}

# These flags say what to test, so a command that dropped one could pass without having tested it.
_SUBJECTS = ("solver", "command", "function", "solution", "kind")


class _SingleValue(argparse.Action):
    """This stores a flag's one value. argparse's own action would silently drop all but the last."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        given = vars(namespace).setdefault("_given", set())
        earlier = getattr(namespace, self.dest, None)
        if flag and self.dest in given and earlier != value:
            twice = f"{flag} is given twice, as '{earlier}' and as '{value}'"
            if self.dest in _SUBJECTS:
                parser.error(f"{twice}; it takes one value, so run the command once for each")
            print(f"warning: {twice}; the last one counts", file=sys.stderr)
        given.add(self.dest)
        setattr(namespace, self.dest, value)


def sparktope(argv: Sequence[str] | None = None) -> int:
    about = "Run a Sparks program, or compile it into an LP or a MIP."
    return _dispatch("sparktope", about, "program", PROGRAM_COMMANDS, argv)


def bench(argv: Sequence[str] | None = None) -> int:
    about = "Build LP and MIP benchmarks with proven optima, run solvers on them and share them."
    return _dispatch("sparktope-bench", about, "bench", BENCH_COMMANDS, argv)


def _dispatch(
    name: str, about: str, package: str, commands: dict[str, str], argv: Sequence[str] | None
) -> int:
    words = _spread_parameters(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog=name, description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"sparktope {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command, summary in commands.items():
        subparser = subparsers.add_parser(command, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [command]:
            module = import_module(f"sparktope.cli.{package}.{command}")
            subparser.register("action", None, _SingleValue)
            module.configure(subparser)
            subparser.set_defaults(main=module.main)
    arguments = parser.parse_args(words)
    gc.set_threshold(COLLECT_AFTER)
    atexit.register(gc.freeze)  # or Python spends a fifth of a second collecting what it is about to drop
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up, as after Ctrl-C
    logging.basicConfig(format="warning: %(message)s")
    try:
        status: int = arguments.main(arguments) or 0
        sys.stdout.flush()
    except SparktopeError as error:
        print(error, file=sys.stderr)
        if isinstance(error, CompilerBugError):
            _own_up(name, words)
            return 70
        return error.exit_status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        print(f"{error.filename or name}: {error.strerror or error}", file=sys.stderr)
        print("hint: check the path, its permissions and the free space, then run again", file=sys.stderr)
        return 2
    except MemoryError:
        print(f"{name}: out of memory\nhint: use a smaller size or a lower step bound", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except Exception:
        _own_up(name, words)
        return 70
    return status


def _own_up(name: str, words: Sequence[str]) -> None:
    import platform
    import shlex
    import traceback

    traceback.print_exc()
    print(
        "\nThis is a bug in Sparktope, not a mistake of yours. Please report it, and send the\n"
        "traceback above, these two lines, and the program, input or suite that the command names:\n"
        f"    {shlex.join([name, *words])}\n"
        f"    sparktope {__version__}, Python {platform.python_version()}, {platform.platform()}",
        file=sys.stderr,
    )


def _spread_parameters(words: Sequence[str]) -> list[str]:
    """Turn `-p n=8 word=4` into `-p n=8 -p word=4`, so that no list swallows a file name."""
    spread: list[str] = []
    for word in words:
        if spread[-2:-1] in (["-p"], ["--param"], ["--option"]) and re.match(r"\w[\w./]*=", word):
            spread.append(spread[-2])
        spread.append(word)
    return spread
