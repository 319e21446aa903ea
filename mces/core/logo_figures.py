"""Sequence logos, drawn by logomaker. Importing this takes a second."""

import functools
import io
import sys
from typing import Any

import logomaker
import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, Bbox

from mces.arrays import Floats
from mces.core.colours import letter_colours
from mces.core.matrices import information
from mces.core.sequences import BASES

_FONT = "DejaVu Sans"
# In points.
_LEFT, _BOTTOM, _RIGHT, _TOP = 40, 22, 7, 8
_COLUMN, _HEIGHT, _TICK = 21.6, 100, 3.5
_THINNEST = 0.004  # of the logo's height, which is under a pixel


class _LogoAxes(Axes):
    """Gathers logomaker's letters into a patch for each colour, which is far quicker to draw."""

    letters: dict[Any, list[Path]]

    def add_patch(self, p: Patch) -> Patch:
        self.letters.setdefault(p.get_facecolor(), []).append(p.get_path())
        return p

    def join_letters(self) -> None:
        for colour, paths in self.letters.items():
            path = Path.make_compound_path(*paths)
            self.add_artist(PathPatch(path, color=colour, lw=0, snap=False))


class _MeasuredPath(Path):
    """An outline that knows its box."""

    def __init__(self, path: Path) -> None:
        super().__init__(path.vertices, path.codes)
        self._box = path.get_extents()

    def get_extents(self, *_: Any, **__: Any) -> Bbox:
        return self._box


def remember_outlines() -> None:
    """logomaker reads and measures two outlines for each letter, which is half of its time.

    This changes the library for the whole process, so it is only for processes of our own.
    """
    outline = functools.cache(lambda *given, **more: _MeasuredPath(TextPath(*given, **more)))
    vars(sys.modules[logomaker.Glyph.__module__])["TextPath"] = outline


class _Logo(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows other figures only once pyplot has been used."""
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def logo_files(matrix: Floats, letters: str) -> dict[str, bytes]:
    """By suffix, and with the same bytes at every run."""
    figure = logo_figure(matrix, letters)
    svg, png = io.BytesIO(), io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "mces"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    quick = {"compress_level": 2}
    figure.savefig(png, format="png", dpi=150, metadata={"Software": None}, pil_kwargs=quick)
    return {"svg": svg.getvalue(), "png": png.getvalue()}


def logo_figure(matrix: Floats, letters: str = BASES) -> Figure:
    """A figure of its own, so that no window opens and pyplot's state stays the user's."""
    most_bits = float(np.log2(len(letters)))
    # logomaker's own conversion adds a pseudocount, which would flatten probabilities.
    heights = matrix * information(matrix, np.full(len(letters), 1 / len(letters)))[:, None]
    heights[heights < _THINNEST * most_bits] = 0
    inner = np.array([_COLUMN * len(matrix), _HEIGHT])
    size = inner + np.array([_LEFT + _RIGHT, _BOTTOM + _TOP])
    figure = _Logo(figsize=tuple(size / 72))
    axes = _LogoAxes(figure, (*np.array([_LEFT, _BOTTOM]) / size, *inner / size))
    axes.letters = {}
    figure.add_axes(axes)
    axes.set_axis_off()
    axes.set_autoscale_on(False)
    axes.set_ylim(0, most_bits)
    if heights.any():
        frame = pd.DataFrame(heights, index=range(1, len(matrix) + 1), columns=list(letters))
        colours = letter_colours(letters)
        logomaker.Logo(
            frame, ax=axes, color_scheme=colours, font_name=_FONT, width=0.92, baseline_width=0
        )
    axes.join_letters()
    axes.set_xlim(0.5, len(matrix) + 0.5)
    axes.set_ylim(0, most_bits)
    _draw_scales(figure, len(matrix), most_bits)
    return figure


def _draw_scales(figure: Figure, width: int, most_bits: float) -> None:
    """As two paths. matplotlib's own ticks would take as long as the letters."""
    lines = [Path([(0, _HEIGHT), (0, 0), (_COLUMN * width, 0)])]
    labels = [_label("bits", 10, -22, _HEIGHT / 2, turn=90)]
    for place in range(width):
        x = _COLUMN * (place + 0.5)
        lines.append(Path([(x, 0), (x, -_TICK)]))
        labels.append(_label(str(place + 1), 8, x, -13))
    for bits in range(int(most_bits) + 1):
        y = _HEIGHT * bits / most_bits
        lines.append(Path([(0, y), (-_TICK, y)]))
        labels.append(_label(str(bits), 8, -10, y - 3))
    points = Affine2D().translate(_LEFT, _BOTTOM).scale(1 / 72) + figure.dpi_scale_trans
    for paths, fill, line_width in ((lines, False, 0.8), (labels, True, 0)):
        path = Path.make_compound_path(*paths)
        figure.add_artist(PathPatch(path, transform=points, color="k", fill=fill, lw=line_width))


@functools.cache
def _label(text: str, size: int, x: float, y: float, turn: float = 0) -> Path:
    """With the middle of its baseline at x and y."""
    path = TextPath((0, 0), text, size, FontProperties(family=_FONT))
    box = path.get_extents()
    placing = Affine2D().translate(-(box.x0 + box.x1) / 2, 0).rotate_deg(turn).translate(x, y)
    return path.transformed(placing)
