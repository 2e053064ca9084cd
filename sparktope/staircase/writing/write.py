"""These functions write models, references and dual solutions."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sparktope.staircase.kernels.printing import named_values
from sparktope.staircase.kernels.text import word
from sparktope.staircase.matrix import Matrix
from sparktope.staircase.objective import Dual
from sparktope.staircase.parallel import ordered_map
from sparktope.staircase.rows import Bits
from sparktope.staircase.writing.dialects import (
    NamedObjective,
    Piece,
    Text,
    dialect_of,
    model_pieces,
    printed,
    spans,
)
from sparktope.staircase.writing.sink import Chunk, Written, chunk_of, is_gzipped, write_chunks

DUAL_HEADING = "=dual= 1\n"  # with the format's version


def write_models(
    matrix: Matrix,
    models: Mapping[Path, NamedObjective],
    jobs: int = 1,
    progress: Callable[[int], object] = lambda _: None,
) -> list[Written]:
    """Write LPs that share their rows and their file format. What they have in common is printed once."""
    paths = list(models)
    gzipped = is_gzipped(paths[0])

    def render(piece: Piece) -> list[Chunk]:
        by_variant: dict[Hashable, Chunk] = {}
        chunks = []
        for model in models.values():
            if (variant := piece.variant(model)) not in by_variant:
                by_variant[variant] = chunk_of(piece.render(model), gzipped)
            chunks.append(by_variant[variant])
        return chunks

    def stream() -> Iterator[list[Chunk]]:
        for chunks in ordered_map(render, model_pieces(matrix, dialect_of(paths[0])), jobs):
            progress(sum(len(chunk.content) for chunk in chunks))
            yield chunks

    return write_chunks(paths, stream(), jobs)


def write_reference(path: Path, point: Bits, optimum: float, jobs: int = 1) -> Written:
    """Write a MIPLIB solution file, which leaves out the columns that are 0."""
    return _write_list(path, f"=obj= {optimum}\n", _column_lines(point), jobs)


def write_dual(path: Path, dual: Dual, jobs: int = 1) -> Written:
    def lines(span: range) -> Text:
        part = slice(span.start, span.stop)
        return _lines("r", dual.rows[part], dual.row_weights[part])

    row_lines = (partial(lines, span) for span in spans(len(dual.rows)))
    return _write_list(path, DUAL_HEADING, chain(row_lines, _column_lines(dual.bound_weights)), jobs)


def _column_lines(values: NDArray[np.integer]) -> Iterator[Callable[[], Text]]:
    def lines(span: range) -> Text:
        columns = span.start + np.flatnonzero(values[span.start : span.stop] != 0)
        return _lines("x", columns, values[columns])

    return (partial(lines, span) for span in spans(len(values)))


def _lines(letter: str, numbers: NDArray[np.integer], values: NDArray[np.integer]) -> Text:
    arguments = (word(letter), numbers.astype(np.int64, copy=False), values.astype(np.int64))
    return printed(len(numbers), lambda at: named_values(at, *arguments))


def _write_list(path: Path, heading: str, parts: Iterable[Callable[[], Text]], jobs: int) -> Written:
    texts: Iterable[Callable[[], Text]] = chain([heading.encode], parts)
    stream = ordered_map(lambda part: [chunk_of(part(), is_gzipped(path))], texts, jobs)
    return write_chunks([path], stream, jobs)[0]
