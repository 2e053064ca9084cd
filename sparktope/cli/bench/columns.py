"""Commands print their tables in aligned columns."""

from collections.abc import Container, Sequence


def print_columns(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> None:
    """`right` numbers the columns to align on the right. A solver's words cannot steer the terminal."""
    cells = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell.rjust(widths[at]) if at in right else cell.ljust(widths[at]) for at, cell in enumerate(row)
        )
        print("  ".join(padded).rstrip())
