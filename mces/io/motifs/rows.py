"""Turns the rows of a motif file into probabilities, from counts, frequencies or weights."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import UNIFORM
from mces.errors import InputError
from mces.io.motifs.stored import USUAL_SITES, WIDEST

FORMATS = "MEME, JASPAR or HOMER text, or TRANSFAC, CIS-BP, HOCOMOCO or ENCODE"
_DECIMAL_COMMA = re.compile(r"[-+]?[01],\d+([eE][-+]?\d+)?|[-+]?\d+,(\d\d?|\d{4,})")
_NATS_PER_UNIT = (1, math.log(2), math.log(10))
_MOST_COUNT = 1e15
_ROUNDING = 0.06  # of a position's sum, from weights with one decimal
_FITTED_FROM = 8  # positions, so that four frequencies cannot fit by chance


class Line(NamedTuple):
    source: str
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source}, line {self.number}: {cause}")


class Row(NamedTuple):
    line: Line
    values: list[float]


def row_of(line: Line, words: Sequence[str] | None = None, count: int | None = None) -> Row:
    """The numbers of `words`, which are by default all of the line's."""
    values = _plain_numbers(line.text.split() if words is None else words) or [
        _number(word, line) for word in (words_of(line.text) if words is None else words)
    ]
    if count and len(values) != count:
        hint = "; give the mononucleotide matrix" if len(values) == 16 else ""
        raise line.error(
            f"the row has {len(values)} numbers, where this DNA motif needs {count}{hint}"
        )
    return Row(line, values)


def words_of(text: str) -> list[str]:
    return re.sub(r"[\[\]|]", " ", text).split()


def _plain_numbers(words: Sequence[str]) -> list[float] | None:
    """The quick way, for the tens of thousands of rows in a library."""
    try:
        values = list(map(float, words))
    except ValueError:
        return None
    return values if sum(map(abs, values)) < _MOST_COUNT else None


def _number(word: str, line: Line) -> float:
    plain = word.replace("\u2212", "-")
    try:
        value = float(plain.replace(",", ".") if _DECIMAL_COMMA.fullmatch(plain) else plain)
    except ValueError:
        raise line.error(f"{word[:40]!r} is no number; give motifs as {FORMATS}") from None
    if not value < _MOST_COUNT:
        raise line.error(f"{word[:40]!r} is no count or probability")
    return value


def to_matrix(table: Floats, rows: Sequence[Row], start: Line) -> tuple[Floats, float]:
    """The probabilities, and how many sites they rest on. `table` has a row for each position."""
    if not 0 < len(table) <= WIDEST:
        raise start.error(f"the motif has {len(table)} positions, not 1 to {WIDEST}")
    if table.min() >= 0:
        totals = table.sum(1, keepdims=True)
        sites = float(totals.max()) if totals.max() > 1.5 else USUAL_SITES
        return np.where(totals > 0, table / np.maximum(totals, 1e-300), 0.25), sites
    if (matrix := from_weights(table)) is not None:
        return matrix, USUAL_SITES
    row = next(row for row in rows if min(row.values) < 0)
    raise row.line.error(
        f"'{min(row.values):g}' is no count or probability, and the motif is no matrix of log-odds "
        "weights that can be turned back into probabilities; give its counts or frequencies"
    )


def from_weights(weights: Floats) -> Floats | None:
    """Finds the logarithm and the background under which each position's probabilities sum to 1.

    >>> from_weights(np.log2([[2, 1, 0.5, 0.5]])).round(3).tolist()
    [[0.5, 0.25, 0.125, 0.125]]
    """
    if (weights.min(1) < 0).mean() < 0.5:
        return None
    if (
        weights.max() > 50 or weights.min(1).max() < -50
    ):  # hundredths, as MEME and PWMScan write them
        weights = weights / 100
    odds = [np.exp(np.minimum(weights * unit, 50)) for unit in _NATS_PER_UNIT]
    # A background of ones stands for plain logarithms of probabilities.
    usual = [ratios * background for ratios in odds for background in (UNIFORM, 1)]
    fitted = [ratios * _background(ratios) for ratios in odds if len(weights) >= _FITTED_FROM]
    best = min(usual, key=_misfit)
    if fitted and 3 * _misfit(closer := min(fitted, key=_misfit)) < min(_misfit(best), _ROUNDING):
        best = closer
    return np.asarray(best / best.sum(1, keepdims=True)) if _misfit(best) < _ROUNDING else None


def _background(odds: Floats) -> Floats:
    frequencies = np.maximum(np.linalg.lstsq(odds, np.ones(len(odds)))[0], 0.01)
    # Rounded, so that the last bits of the solver cannot reach a result.
    return np.asarray((frequencies / frequencies.sum()).round(4))


def _misfit(probabilities: Floats) -> float:
    return float(np.abs(probabilities.sum(1) - 1).max())


def are_positions(table: Floats, margin: float = 0.05) -> bool:
    """Whether the rows are alike in their sums, as a motif's positions are."""
    if table.min() < 0:
        return from_weights(table) is not None
    totals = table.sum(1)
    return bool(np.ptp(totals) <= margin * totals.max())
