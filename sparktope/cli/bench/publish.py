"""`sparktope-bench publish` puts an archive in a web directory or on Zenodo."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from sparktope.cli.options import positive_integer


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "The token comes from ZENODO_TOKEN, or for the sandbox from ZENODO_SANDBOX_TOKEN."
    add = parser.add_argument
    add("archive", metavar="ARCHIVE", type=Path, help="a file made by 'pack'")
    add(
        "--to",
        metavar="TARGET",
        required=True,
        help="a directory, zenodo, zenodo-sandbox, or a Zenodo server's URL",
    )
    add("--draft", metavar="ID", type=positive_integer, help="go on with this draft")
    add("--new-version-of", metavar="ID", type=positive_integer, help="make a new version of this record")
    add("--release", action="store_true", help="make the draft a public record; this cannot be undone")


def main(arguments: Namespace) -> None:
    from sparktope.benchmarking.archive.publish import publish

    result = publish(
        arguments.archive,
        arguments.to,
        draft=arguments.draft,
        new_version_of=arguments.new_version_of,
        release=arguments.release,
        progress=True,
    )
    if result.is_draft:
        print(f"draft {result.record} is ready for review at {result.location}")
        print("to make it public for good, run the same command with --release")
    else:
        print(f"published at {result.location}" + (f" with the DOI {result.doi}" if result.doi else ""))
