"""Counting trials, and showing how small the model has become."""

import math
import sys

from tqdm import tqdm

from sparktope.models.model import Model


class Progress:
    """A bar on a terminal, and a line now and then for a batch job."""

    def __init__(self, model: Model, is_shown: bool) -> None:
        self.count, self._size_shown = 1, math.inf
        shape = "trial {n:,}: {desc} [{elapsed}]"
        self._bar = tqdm(initial=1, bar_format=shape, leave=False, disable=None if is_shown else True)
        self._logs_lines = is_shown and self._bar.disable
        self.reached(model)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def tried(self) -> None:
        self.count += 1
        self._bar.update()

    def reached(self, model: Model) -> None:
        size = f"rows {model.rows:,}, columns {model.columns:,}"
        self._bar.set_description_str(size, refresh=False)
        if self._logs_lines and model.rows + model.columns <= 0.8 * self._size_shown:
            self._size_shown = model.rows + model.columns
            print(f"trial {self.count:,}: {size}", file=sys.stderr, flush=True)
