"""`sparktope asm`"""

from argparse import ArgumentParser, Namespace

from sparktope.cli.program.options import add_program, read_params
from sparktope.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add_program(parser)


def main(arguments: Namespace) -> None:
    from sparktope.asm.analysis import analyse
    from sparktope.asm.listing import bound_report, listing
    from sparktope.asm.lower import lower
    from sparktope.lang.program import load_program

    assembly = lower(load_program(arguments.program, read_params(arguments)))
    print(listing(assembly), end="\n\n")
    try:
        summary = bound_report(analyse(assembly))
    except InputError as error:
        summary = f"no step bound: {error}"
    # As comments, so that the whole output is still Asm.
    for line in (f"{len(assembly.lines)} lines, {assembly.bits} bits of memory", *summary.splitlines()):
        print(f"# {line}".rstrip())
