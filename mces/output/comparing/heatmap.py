"""The heatmap of the groups that differ most, as a figure for a paper."""

import contextlib
import io
import itertools
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath, text_to_path
from matplotlib.transforms import Affine2D
from scipy.cluster import hierarchy

from mces.arrays import Flags, Floats
from mces.core.colours import BASE_COLOURS
from mces.core.comparing import SIGNIFICANT
from mces.core.matrices import UNIFORM, information
from mces.core.sequences import BASES
from mces.io.tables import one_line
from mces.output.comparing.effects import ComparedMotif, Effects

_ROWS = (10, 30, 50)  # at least; as a rule at most; at most, to give each sample its best group
_LONGEST_LABEL = 40
_FONT_SIZE = 8
# In points. The figure's one pair of axes has that unit too, and y runs downwards.
_ROW, _LOGO, _LETTER, _TREE, _GAP, _BAR = 19, 120, 8, 32, 6, 120
_SCALE = "RdBu_r"  # ColorBrewer's, safe for the common kinds of colour blindness
_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "mces",  # the same bytes at every run
    "svg.fonttype": "none",  # text stays text, for an editor
    "pdf.fonttype": 42,
    "text.parse_math": False,
    "font.size": _FONT_SIZE,
}
_NO_DATES = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}


def shown_motifs(motifs: Sequence[ComparedMotif], effects: Effects) -> list[int]:
    """A member of each group to show, strongest first. Every sample's best groups come in turn."""
    strengths = np.abs(effects.z).max(1)
    samples = range(len(effects.samples))
    ends = [(0, 1), (0, -1)] if len(samples) == 1 else [(sample, 1) for sample in samples]
    turns = itertools.zip_longest(*(effects.leading(motifs, *end) for end in ends))
    chosen: dict[str, int] = {}
    for number, turn in enumerate(turns):
        for motif in sorted((own for own in turn if own is not None), key=lambda m: -strengths[m]):
            if len(chosen) < _ROWS[1 if number else 2]:
                chosen.setdefault(motifs[motif].group, motif)
    for motif in np.argsort(-strengths, kind="stable").tolist():
        if len(chosen) < _ROWS[int(effects.is_significant[motif].any())]:
            chosen.setdefault(motifs[motif].group, motif)
    return sorted(chosen.values(), key=lambda motif: (-strengths[motif], motif))


def draw_heatmap(
    motifs: Sequence[ComparedMotif], effects: Effects, bins: Effects | None, formats: Sequence[str]
) -> dict[str, bytes]:
    """The file of each format. With `bins`, those are the columns, and keep their order."""
    rows, shown = shown_motifs(motifs, effects), bins or effects
    title = f"Bins of {effects.samples[0]}" if bins else ""
    labelled = [motifs[row]._replace(name=_group_name(motifs, effects, row)) for row in rows]
    with _own_style():
        figure = _Heatmap(labelled, shown, rows, title).figure
        files = {name: io.BytesIO() for name in formats}
        for name, file in files.items():
            figure.savefig(file, format=name, metadata=_NO_DATES[name])
    return {name: file.getvalue() for name, file in files.items()}


def _group_name(motifs: Sequence[ComparedMotif], effects: Effects, shown: int) -> str:
    """The names of the member that is shown and of the next best, which tell the family."""
    members = [row for row, own in enumerate(motifs) if own.group == motifs[shown].group]
    members.sort(key=lambda row: (row != shown, -np.abs(effects.z[row]).max()))
    names = list(dict.fromkeys(motifs[row].name for row in members))[:3]
    while len(names) > 1 and len(", ".join(names)) > _LONGEST_LABEL - 8:
        names.pop()
    return ", ".join(names)


@contextlib.contextmanager
def _own_style() -> Iterator[None]:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the viewer has more fonts
        yield


class _Heatmap:
    def __init__(
        self, motifs: list[ComparedMotif], effects: Effects, rows: list[int], bins_title: str
    ) -> None:
        values, is_significant = effects.effect[rows], effects.is_significant[rows]
        down, row_tree = _clustered(effects.z[rows])
        across, column_tree = _clustered(effects.z[rows].T)
        if bins_title:
            across, column_tree = sorted(across), []
        names = [_label(motifs[row].name) for row in down]
        samples = [_label(effects.samples[column]) for column in across]
        self._cell = float(np.clip(360 / len(samples), 13, 36))
        width, height = self._cell * len(samples), _ROW * len(names)
        self._open(
            -_TREE - 2 * _GAP,
            width + _LOGO + _width(names) + 4 * _GAP,
            -_TREE - 2 * _GAP,
            height + _width(samples) + 56,
        )
        limit = _limit(values, is_significant)
        cells = np.ix_(down, across)
        self._cells(values[cells], is_significant[cells], limit)
        self._lines([(-2 - _TREE * y, _ROW * x) for x, y in row_tree])
        self._lines([(self._cell * x, -2 - _TREE * y) for x, y in column_tree])
        self._logos([motifs[row].matrix for row in down], width + _GAP)
        for row, name in enumerate(names):
            self._axes.text(width + _LOGO + 2 * _GAP, _ROW * (row + 0.5), name, va="center")
        for column, name in enumerate(samples):
            place = self._cell * (column + 0.5), height + 4
            self._axes.text(*place, name, rotation=90, ha="center", va="top")
        if bins_title:
            self._axes.text(0, -_GAP, _label(bins_title))
        self._legend(height + _width(samples) + 26, limit, effects.unit)

    def _open(self, left: float, right: float, top: float, bottom: float) -> None:
        self.figure = Figure(figsize=((right - left) / 72, (bottom - top) / 72))
        self._axes = self.figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        self._axes.set_axis_off()

    def _cells(self, values: Floats, is_significant: Flags, limit: float) -> None:
        xs, ys = self._cell * np.arange(values.shape[1] + 1), _ROW * np.arange(len(values) + 1)
        self._axes.pcolormesh(
            xs, ys, values, cmap=_SCALE, vmin=-limit, vmax=limit, edgecolors="white", linewidth=0.5
        )
        rows, columns = np.nonzero(is_significant)
        inks = ["white" if abs(own) > 0.6 * limit else "black" for own in values[rows, columns]]
        self._axes.scatter(self._cell * (columns + 0.5), _ROW * (rows + 0.5), 6, inks, linewidths=0)

    def _lines(self, links: list[tuple[Floats, Floats]]) -> None:
        lines = [np.column_stack(link) for link in links]
        self._axes.add_collection(LineCollection(lines, colors="#4d5862", linewidths=0.6), False)

    def _logos(self, matrices: list[Floats], left: float) -> None:
        font = FontProperties(family="DejaVu Sans", weight="bold")
        glyphs = [TextPath((0, 0), base, 100, font) for base in BASES]
        boxes = [glyph.get_extents() for glyph in glyphs]
        letters, colours = [], []
        for row, matrix in enumerate(matrices):
            step = min(_LETTER, _LOGO / len(matrix))
            heights = (_ROW - 2) / 2 * matrix * information(matrix, UNIFORM)[:, None]
            for place, column in enumerate(heights):
                base = _ROW * (row + 1) - 1
                for code in np.argsort(column, kind="stable")[(column <= 0.1).sum() :]:
                    box = boxes[code]
                    fitting = Affine2D().translate(-box.x0, -box.y0)
                    fitting.scale(0.92 * step / box.width, -column[code] / box.height)
                    fitting.translate(left + place * step, base)
                    letters.append(glyphs[code].transformed(fitting))
                    colours.append(BASE_COLOURS[BASES[code]])
                    base -= column[code]
        self._axes.add_collection(PathCollection(letters, facecolors=colours, linewidths=0), False)

    def _legend(self, top: float, limit: float, unit: str) -> None:
        ramp = np.linspace(-1, 1, 41)[None]
        edges = np.linspace(0, _BAR, ramp.size + 1)
        self._axes.pcolormesh(edges, [top, top + 8], ramp, cmap=_SCALE, edgecolors="face", lw=0.3)
        self._axes.text(0, top - 4, unit)
        for x, label in ((0, f"≤ −{limit:g}"), (_BAR / 2, "0"), (_BAR, f"≥ {limit:g}")):
            self._axes.text(x, top + 11, label, ha="center", va="top")
        self._axes.text(_BAR + 20, top + 4, f"• q < {SIGNIFICANT}", va="center")


def _clustered(z: Floats) -> tuple[list[int], list[tuple[Floats, Floats]]]:
    """The rows' order, and their tree's links: along the rows, and from 0 to 1 away from them."""
    if len(z) < 3:
        return list(range(len(z))), []
    # By direction, so that a large sample or a strong motif does not stand alone.
    directions = z / np.maximum(np.linalg.norm(z, axis=1, keepdims=True), 1e-9)
    if z.shape[1] < 3:  # where there are only two directions
        directions = z
    links = hierarchy.linkage(directions, "average", optimal_ordering=True)
    tree = hierarchy.dendrogram(links, no_plot=True)
    along, away = np.array(tree["icoord"]) / 10, np.array(tree["dcoord"])
    return tree["leaves"], list(zip(along, away / max(away.max(), 1e-9), strict=True))


def _limit(values: Floats, is_significant: Flags) -> float:
    """Of the colours. Chance must not look strong where nothing is significant."""
    sizes = np.abs(values[is_significant])
    limit = np.quantile(sizes, 0.98) if len(sizes) else 3 * np.abs(values).max()
    return float(f"{limit:.2g}") or 1


def _label(text: str) -> str:
    text = one_line(text)
    return text if len(text) <= _LONGEST_LABEL else f"{text[:20]}…{text[-19:]}"


def _width(labels: Sequence[str]) -> float:
    font = FontProperties(size=_FONT_SIZE)
    return max(text_to_path.get_text_width_height_descent(own, font, False)[0] for own in labels)
