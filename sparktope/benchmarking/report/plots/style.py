"""The look that all plots share. Only matplotlib's object interface is used, so no window can open."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK = "#1c2127"
SOFT = "#5a636e"
RULE = "#e1e4e8"
RIGHT = "#0b5cad"
ASTRAY = "#e06a00"
DEPARTURE = "#b3261e"

# No date and no random identifier, so the same results give the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Make and save figures inside this block. The user's own matplotlib settings come back after it."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        matplotlib.rcdefaults()
        matplotlib.rc("font", size=9)
        matplotlib.rc("text", color=INK, parse_math=False)  # a '$' in a name or a source line is a '$'
        matplotlib.rc("axes", edgecolor=SOFT, labelcolor=INK, linewidth=0.7, axisbelow=True, titlesize=10)
        matplotlib.rc("axes", titley=1.0)  # spares measuring every label to find room for the title
        matplotlib.rc("axes.spines", top=False, right=False)
        matplotlib.rc("xtick", color=SOFT, labelsize=8)
        matplotlib.rc("ytick", color=SOFT, labelsize=8)
        matplotlib.rc("grid", color=RULE, linewidth=0.6)
        matplotlib.rc("legend", frameon=False, fontsize=8.5)
        matplotlib.rc("svg", hashsalt="sparktope")
        matplotlib.rc("pdf", fonttype=42)
        yield


def add_axes(figure: Figure, left: float, bottom: float, wide: float, tall: float) -> Axes:
    """Place axes in inches. Matplotlib's own layouts measure every label, which is slow."""
    width, height = figure.get_size_inches()
    return figure.add_axes((left / width, bottom / height, wide / width, tall / height))


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The figure as "svg", "pdf" or "png"."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=150, metadata=_METADATA[kind])
    return buffer.getvalue()


def data_address(picture: bytes, kind: str) -> str:
    """An address that holds the picture itself, so that a page needs no other file."""
    media = {"svg": "image/svg+xml", "png": "image/png"}[kind]
    return f"data:{media};base64,{base64.b64encode(picture).decode()}"
