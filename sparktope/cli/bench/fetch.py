"""`sparktope-bench fetch` downloads and checks an archive."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.options import add_only


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "source",
        metavar="SOURCE",
        help="an archive or a published directory, by path or URL; a Zenodo record or DOI",
    )
    add("--out", metavar="DIR", type=Path, required=True, help="the directory to put it in")
    add_only(parser)
    add("--zenodo", metavar="URL", help="the server to ask about a DOI, if not the one that its prefix names")


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.archive.fetch import fetch

    manifest = fetch(
        arguments.source, arguments.out, only=arguments.only, zenodo=arguments.zenodo, progress=True
    )
    print(f"{arguments.out} holds {len(manifest.instances)} {manifest.noun}s of the suite {manifest.name}")
