"""The command `sparktope asm`, which lists a program's Asm and its step bound."""

from argparse import ArgumentParser, Namespace

from sparktope.cli.program.options import add_program, read_params


def configure(parser: ArgumentParser) -> None:
    add_program(parser)


def main(arguments: Namespace) -> None:
    from sparktope.compiler.commands import list_program

    print(list_program(arguments.program, read_params(arguments)))
