"""`sample` writes drawn models and their answers to a folder, laid out as MIPLIB's test scripts expect."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from sparktope.bughunt.generating.draw import Kind, Numbers, draw, kind_of, known_model, require_choice
from sparktope.errors import InputError, Place
from sparktope.files import PARTIAL_SUFFIX, write_text
from sparktope.judging.known_model import SAMPLE_ANSWERS, SAMPLE_LABELS
from sparktope.models.exact import cost_of
from sparktope.models.model import Floats, Model
from sparktope.models.writing import mps_lines, number_text, written_rows


def sample(
    out: str | Path,
    *,
    kind: Kind | None = None,
    models: int = 100,
    seed: int = 0,
    numbers: Numbers = "moderate",
) -> list[str]:
    """Write the models of so many seeds, from `seed` on, and return their names. Nothing is overwritten."""
    require_choice("lp" if kind is None else kind, seed, numbers)
    if not isinstance(models, int) or models < 1:
        raise InputError(f"cannot write {models!r} models", hint="give a whole number above 0")
    require_choice("lp", seed + models - 1)
    folder, seeds = Path(out), range(seed, seed + models)
    _require_no_others(folder, _files(kind, seeds, numbers))
    names = []
    for name, text in _files(kind, seeds, numbers):
        if not (folder / name).exists():
            write_text(folder / name, text)
        if name.endswith(".mps"):
            names.append(name.removesuffix(".mps"))
    return names


def _files(kind: Kind | None, seeds: Sequence[int], numbers: Numbers) -> Iterator[tuple[str, str]]:
    """Yield each file's name and text. The lists come last, so a folder that has them is complete."""
    listed, answers = [], []
    for seed in seeds:
        drawn = draw(kind or kind_of(seed), seed, numbers)
        name, (model, evidence) = drawn.name, drawn.minimising()
        known, columns = known_model(model, evidence), model.names_of_columns()
        yield f"{name}.mps", "".join(mps_lines(model, name))
        listed.append(f"{name}.mps\n")
        answer = f"{SAMPLE_LABELS[known.status]} {name}"
        if evidence.witness is not None:
            cost = number_text(float(cost_of(model, evidence.witness)))
            yield f"{name}.sol", f"=obj= {cost}\n" + _lines(columns, evidence.point)
            answer += f" {cost}" * (evidence.status != "unbounded")
        if known.duals is not None:
            yield f"{name}.duals", _row_lines(model, known.duals)
        if known.ray is not None:
            is_direction = evidence.status == "unbounded"
            yield f"{name}.ray", _lines(columns, known.ray) if is_direction else _row_lines(model, known.ray)
        answers.append(f"{answer}\n")
    yield SAMPLE_ANSWERS, "".join(answers)
    yield "sample.test", "".join(listed)


def _lines(names: Sequence[str], values: Floats) -> str:
    return "".join(
        f"{name} {number_text(value)}\n" for name, value in zip(names, values.tolist(), strict=True)
    )


def _row_lines(model: Model, multipliers: Floats) -> str:
    """Where the MPS file splits a range into two rows, the multiplier goes to the side that it uses."""
    rows = written_rows(model, "mps")
    values = multipliers[rows.origins]
    is_upper_half = rows.origins[1:] == rows.origins[:-1]
    values[1:][is_upper_half] = np.minimum(values[1:][is_upper_half], 0)
    values[:-1][is_upper_half] = np.maximum(values[:-1][is_upper_half], 0)
    return _lines(rows.names, values)


def _require_no_others(folder: Path, files: Iterator[tuple[str, str]]) -> None:
    """Refuse other files than the sample's own, so that a command can be repeated but overwrites nothing."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError("this is not a folder", Place(str(folder)), "give -o a new or empty folder")
    others = {path.name for path in folder.iterdir() if not path.name.endswith(PARTIAL_SUFFIX)}
    for name, text in files if others else ():
        if name in others and (folder / name).is_file() and (folder / name).read_bytes() == text.encode():
            others.remove(name)
    if others:
        message = f"this folder has files that are not of this sample, such as '{min(others)}'"
        raise InputError(message, Place(str(folder)), "give -o a new or empty folder")
