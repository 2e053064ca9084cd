"""`sparktope-bench solvers` lists the solvers and says how to install them."""

from argparse import ArgumentParser, Namespace

from sparktope.cli.bench.columns import print_columns


def configure(parser: ArgumentParser) -> None:
    pass


def main(arguments: Namespace) -> None:
    from sparktope.solvers.probe import list_solvers

    rows = [("solver", "usable", "version", "reads", "")]
    for solver in list_solvers():
        about = solver.description
        note = solver.missing or ("its licence may forbid publishing results" if about.restricted else "")
        rows.append(
            (
                solver.config.name,
                "no" if solver.missing else "yes",
                about.version,
                " ".join(sorted(about.formats)),
                note,
            )
        )
    print_columns(rows)
