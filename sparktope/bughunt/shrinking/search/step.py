"""What a step is. It only proposes; the search tries, and keeps."""

from collections.abc import Callable
from dataclasses import dataclass

from sparktope.bughunt.shrinking.search.case import Case
from sparktope.models.model import Mask


@dataclass(frozen=True)
class Step:
    """A way to simplify any choice of a case's rows, or of its columns, terms or options."""

    open: Callable[[Case], Mask]  # those that it can do something about
    apply: Callable[[Case, Mask], Case]
