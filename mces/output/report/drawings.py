"""Small inline SVG. A page has dozens of logos, so they share four outlines and need no figure."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from mces.arrays import Floats
from mces.core.colours import BASE_COLOURS
from mces.core.matrices import UNIFORM, information
from mces.core.sequences import BASES

_COLUMN, _BIT = 20, 30  # of a logo, in pixels
_CHART_WIDTH, _CHART_HEIGHT = 300, 110
_LEFT, _TOP, _BOTTOM = 44, 8, 34  # a chart's margins
# The bold letters of DejaVu Sans, as in the logos' files, each stretched over the unit square.
_OUTLINES = {
    "A": (
        "M.693 .818L.308 .818L.247 1L0 1L.353 0L.647 0L1 1L.753 1L.693 .818ZM.369 .632L.631 .632"
        "L.5 .234L.369 .632Z"
    ),
    "C": (
        "M1 .928Q.916 .964 .826 .982Q.735 1 .637 1Q.343 1 .172 .865Q0 .731 0 .5Q0 .269 .172 .135"
        "Q.343 0 .637 0Q.735 0 .826 .018Q.916 .036 1 .072L1 .271Q.916 .224 .834 .202"
        "Q.752 .18 .661 .18Q.499 .18 .406 .265Q.313 .351 .313 .5Q.313 .649 .406 .735"
        "Q.499 .82 .661 .82Q.752 .82 .834 .798Q.916 .776 1 .729L1 .928Z"
    ),
    "G": (
        "M1 .91Q.899 .955 .791 .977Q.682 1 .567 1Q.305 1 .153 .865Q0 .731 0 .5Q0 .267 .155 .134"
        "Q.311 0 .581 0Q.686 0 .781 .018Q.877 .036 .961 .072L.961 .271Q.874 .225 .788 .203"
        "Q.701 .18 .614 .18Q.453 .18 .366 .263Q.279 .346 .279 .5Q.279 .653 .363 .737"
        "Q.447 .82 .602 .82Q.644 .82 .68 .815Q.716 .81 .745 .8L.745 .613L.58 .613L.58 .446L1 .446"
        "L1 .91Z"
    ),
    "T": ("M0 0L1 0L1 .195L.64 .195L.64 1L.36 1L.36 .195L0 .195L0 0Z"),
    "U": (
        "M0 0L.299 0L.299 .588Q.299 .709 .346 .762Q.393 .814 .5 .814Q.607 .814 .654 .762"
        "Q.701 .709 .701 .588L.701 0L1 0L1 .588Q1 .796 .876 .898Q.753 1 .5 1Q.247 1 .123 .898"
        "Q0 .796 0 .588L0 0Z"
    ),
}


def letter_outlines(letters: str = BASES) -> Markup:
    """A page has these once. With `letters` ACGU, its logos show RNA."""
    outlines = [
        f'<path id="mces-{base}" fill="{BASE_COLOURS[letter]}" d="{_OUTLINES[letter]}"/>'
        for base, letter in zip(BASES, letters, strict=True)
    ]
    hidden = 'width="0" height="0" style="position:absolute" aria-hidden="true"'
    return Markup(f"<svg {hidden}><defs>{''.join(outlines)}</defs></svg>")


def logo(
    matrix: Sequence[Sequence[float]],
    label: str,
    *,
    before: int = 0,
    columns: int = 0,
    axes: bool = False,
    scale: float = 1,
) -> Markup:
    """`before` empty columns, among `columns` in all, line it up with other logos."""
    probabilities = np.array(matrix)
    heights = _BIT * probabilities * information(probabilities, UNIFORM)[:, None]
    left, base = (30, 2 * _BIT + 6) if axes else (0, 2 * _BIT)
    parts = []
    orders = np.argsort(heights, kind="stable").tolist()
    for place, (column, order) in enumerate(zip(heights.tolist(), orders, strict=True), before):
        x, top = left + place * _COLUMN, float(base)
        for code in order:
            top -= column[code]
            if column[code] > 0.2:
                parts.append(
                    f'<use href="#mces-{BASES[code]}" transform="matrix('
                    f'{_COLUMN - 1.5} 0 0 {column[code]:.1f} {x + 0.75} {top:.1f})"/>'
                )
        if axes:
            parts.append(_text(x + _COLUMN / 2, base + 12, place + 1))
    parts.append(_line(f"M{left + before * _COLUMN} {base + 0.5}h{len(heights) * _COLUMN}"))
    if axes:
        parts.append(_line(f"M{left - 2} {base}v{-2 * _BIT}"))
        parts += [_text(left - 6, base - bits * _BIT + 4, bits, "end") for bits in range(3)]
        parts.append(_turned(9, base - _BIT, "bits"))
    width = left + max(columns, len(heights)) * _COLUMN
    return _svg(width, base + (16 if axes else 2), label, parts, scale)


def position_chart(
    edges: Sequence[int], sites: Sequence[int], windows: Sequence[int], origin: str
) -> Markup:
    """Bars for the sites, and a line for as many sites spread evenly over the sequences."""
    even = np.array(windows) * sum(sites) / max(sum(windows), 1)
    chart = Chart(edges[0] - 0.5, edges[-1] - 0.5, max(*sites, even.max()))
    bounds = np.array(edges) - 0.5
    reach = _round_down(edges[-1] - 1)
    chart.bars(bounds, sites)
    chart.outline(bounds, even.tolist())
    ticks = {-reach: f"−{reach:,}", 0: "0", reach: f"+{reach:,}"}
    return chart.finish(ticks, f"bp from the {origin}", "sites", "{:,.0f}")


def strength_chart(holders: Sequence[int], peaks: Sequence[int]) -> Markup:
    """Bars for the quantiles of strength, strongest first, and a line for all peaks."""
    # Tied peaks stay together, so the quantiles can differ in size.
    filled = np.flatnonzero(peaks)
    sizes = np.array(peaks)[filled]
    percents = 100 * np.array(holders)[filled] / sizes
    bounds = np.concatenate([[0], 100 * np.cumsum(sizes) / sum(peaks)])
    chart = Chart(0, 100, percents.max())
    chart.bars(bounds, percents.tolist())
    chart.outline(np.array([0.0, 100.0]), [100 * sum(holders) / sum(peaks)])
    ticks = {0: "strongest", 50: "median", 100: "weakest"}
    return chart.finish(ticks, "peaks in order of strength", "with a site", "{:.0f}%")


def gc_chart(test: Sequence[int], control: Sequence[int] | None) -> Markup:
    fractions = [100 * np.array(own) / max(sum(own), 1) for own in (test, control) if own]
    half = 50 / (len(test) - 1)
    bounds = np.linspace(-half, 100 + half, len(test) + 1)
    chart = Chart(-half, 100 + half, max(own.max() for own in fractions))
    chart.bars(bounds, fractions[0].tolist())
    for own in fractions[1:]:
        chart.outline(bounds, own.tolist())
    ticks = {fraction: f"{fraction}%" for fraction in range(0, 101, 25)}
    return chart.finish(ticks, "GC content", "sequences", "{:.0f}%")


class Chart:
    def __init__(self, low: float, high: float, most: float) -> None:
        self._low, self._high, self._most = low, high, max(most, 1)
        self._parts: list[str] = []

    def bars(self, bounds: Floats, values: Sequence[float], colour: str = "") -> None:
        xs = [self._x(bound) for bound in bounds]
        shapes = (
            f"M{left + 0.4:.1f} {self._y(0)}V{self._y(value):.1f}H{right - 0.4:.1f}V{self._y(0)}"
            for left, right, value in zip(xs, xs[1:], values, strict=False)
        )
        paint = f'fill="{colour}"' if colour else 'class="bars"'
        self._parts.append(f'<path {paint} d="{"".join(shapes)}"/>')

    def outline(self, bounds: Floats, values: Sequence[float]) -> None:
        steps = zip(values, bounds[1:], strict=True)
        shape = "".join(f"V{self._y(value):.1f}H{self._x(right):.1f}" for value, right in steps)
        self._parts.append(f'<path class="even" d="M{_LEFT} {self._y(values[0]):.1f}{shape}"/>')

    def finish(self, ticks: dict[int, str], x_label: str, y_label: str, y_format: str) -> Markup:
        base, parts = self._y(0), self._parts
        parts.append(_line(f"M{_LEFT} {_TOP}V{base}h{_CHART_WIDTH}"))
        for value, label in ticks.items():
            x = self._x(value)
            parts += [_line(f"M{x:.1f} {base}v4"), _text(x, base + 15, label)]
        for value in (0, _round_down(self._most)):
            y = self._y(value)
            parts.append(_line(f"M{_LEFT} {y:.1f}h-3"))
            parts.append(_text(_LEFT - 5, y + 4, y_format.format(value), "end"))
        parts.append(_text(_LEFT + _CHART_WIDTH / 2, base + 30, x_label))
        parts.append(_turned(10, base - _CHART_HEIGHT / 2 + 12, y_label))
        width, height = _LEFT + _CHART_WIDTH + 26, _TOP + _CHART_HEIGHT + _BOTTOM
        return _svg(width, height, f"{y_label} by {x_label}", parts, 1)

    def _x(self, value: float) -> float:
        return _LEFT + _CHART_WIDTH * (value - self._low) / (self._high - self._low)

    def _y(self, value: float) -> float:
        return _TOP + _CHART_HEIGHT * (1 - value / self._most)


def _round_down(value: float) -> int:
    """To one significant digit.

    >>> _round_down(52), _round_down(8.7), _round_down(0)
    (50, 8, 1)
    """
    digits = str(max(int(value), 1))
    return int(digits[0].ljust(len(digits), "0"))


def _line(shape: str) -> str:
    return f'<path fill="none" stroke="#8a939c" d="{shape}"/>'


def _text(x: float, y: float, content: object, anchor: str = "middle") -> str:
    return Markup('<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>').format(
        x, y, anchor, content
    )


def _turned(x: float, y: float, content: str) -> str:
    return f'<g transform="translate({x} {y}) rotate(-90)">{_text(0, 0, content)}</g>'


def _svg(width: int, height: int, label: str, parts: list[str], scale: float) -> Markup:
    return Markup(
        '<svg role="img" aria-label="{}" viewBox="0 0 {} {}" '
        'width="{:.0f}" height="{:.0f}">{}</svg>'
    ).format(label, width, height, width * scale, height * scale, Markup("".join(parts)))
