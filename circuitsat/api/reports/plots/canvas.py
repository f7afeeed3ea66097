"""What all pictures share: the file's format, the style, and the way to bytes."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

from circuitsat.support.errors import UsageError
from circuitsat.support.extras import require
from circuitsat.support.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
_LONGEST_LABEL = 100
_STYLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.alpha": 0.3,
}


def label(text: str) -> str:
    """A user's text as one line that fits a title."""
    text = printable(text)
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}...{text[-half:]}"


def _matplotlib() -> ModuleType:
    return require("matplotlib", "plot", "--plot")


class Canvas:
    def __init__(self, path: str) -> None:
        """Refuses a picture that cannot be drawn, so make it before the work that it shows."""
        self._format = os.path.splitext(path)[1][1:].lower()
        if self._format not in _FORMATS:
            raise UsageError(f"{path}: the name of a picture must end in .png, .svg or .pdf")
        if find_spec("matplotlib") is None:  # Loaded now, it would weigh on every worker.
            _matplotlib()

    def render(self, width: float, height: float, paint: Callable[[Figure], None]) -> bytes:
        """The file's content. The size is in inches."""
        data = io.BytesIO()
        with _matplotlib().rc_context(_STYLE), warnings.catch_warnings():
            from matplotlib.figure import Figure

            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure((width, height), layout="constrained")
            paint(figure)
            figure.savefig(data, format=self._format, dpi=120)
        return data.getvalue()
