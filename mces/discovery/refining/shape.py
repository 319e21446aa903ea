"""Decides which columns belong to a motif, and whether it is a palindrome or a simple repeat."""

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import (
    UNIFORM,
    information,
    reverse_complement,
    strong_core,
    to_probabilities,
)
from mces.discovery.refining import tuning


def choose_columns(counts: Floats, background: Floats, length: int | None) -> slice:
    """The best run of columns in the counts of a motif with its flanks.

    Columns are compared with the composition of the flanks, not of the whole set: a motif that
    lies in GC-rich sequences would otherwise grow without end.
    """
    flanks = np.vstack([counts[: tuning.FLANK // 2], counts[-tuning.FLANK // 2 :]]).sum(0)
    local = to_probabilities(flanks, background, 100)
    sites = counts.sum(1)
    gains = sites * information(to_probabilities(counts, local), local) * np.log(2)
    worth = tuning.COLUMN_BITS * np.log(2) * sites.max()
    if length:
        # Noise must not decide where spare columns go: they lie evenly on both sides.
        profits = np.maximum(gains - tuning.COLUMN_CHANCE, 0)
        columns = np.arange(len(counts))
        profits -= 1e-6 * np.abs(columns - np.average(columns, weights=profits + 1e-9))
    else:
        profits = np.maximum(
            gains - max(worth, tuning.COLUMN_CHANCE), -max(worth, tuning.SPACER_COST)
        )
    return _best_run(profits, *((length, length) if length else tuning.WIDTHS))


def essential_columns(counts: Floats, background: Floats, is_common: bool) -> slice:
    """A finished motif less its weak ends, from the counts of its sites with REPEAT_FLANK.

    Weak columns help a fit to find its sites and further parts. In the end they only clutter it,
    and the more so the more the other columns already tell.
    """
    flank = tuning.REPEAT_FLANK - tuning.END_REACH
    near = np.vstack([counts[flank - 12 : flank], counts[-flank : 12 - flank]]).sum(0)
    local = to_probabilities(near, background, 100)
    own = counts[flank:-flank]
    matrix = to_probabilities(own, local)
    shown = information(matrix, UNIFORM)
    beyond_composition = information(matrix, local) - tuning.COLUMN_CHANCE / (own.sum(1) + 1)
    cost = max(tuning.END_BITS, tuning.END_FRACTION * shown.sum())
    cost *= 1 if is_common else tuning.RARE_END_FACTOR
    profits = np.minimum(shown - cost, beyond_composition - tuning.END_BEYOND_COMPOSITION * cost)
    profits = np.maximum(profits, -tuning.END_SPACER)
    widest = tuning.REPEAT_WIDTH if is_long_repeat(counts, background) else tuning.WIDTHS[1]
    run = _best_run(profits, tuning.WIDTHS[0], widest)
    return slice(run.start + flank, run.stop + flank)


def _best_run(profits: Floats, narrowest: int, widest: int) -> slice:
    sums = np.concatenate([[0], np.cumsum(profits)])
    widths = np.arange(len(sums)) - np.arange(len(sums))[:, None]
    allowed = (widths >= narrowest) & (widths <= widest)
    first, end = divmod(int(np.where(allowed, sums - sums[:, None], -np.inf).argmax()), len(sums))
    return slice(first, end)


def mirror_axis(matrix: Floats) -> tuple[int, float]:
    """The offset at which the reverse complement lies best on the matrix, and their cosine."""
    centred = matrix - 0.25
    products = np.correlate(centred.ravel(), reverse_complement(centred).ravel(), "full")[3::4]
    best = int(products.argmax())
    return best - len(matrix) + 1, float(products[best] / max((centred**2).sum(), 1e-12))


def is_simple_repeat(matrix: Floats) -> bool:
    """Whether a unit of up to four bases, three times over or more, explains the matrix."""
    core = strong_core(matrix) - 0.25
    is_wide = len(core) >= tuning.LOOSE_REPEAT_WIDTH
    least = tuning.LOOSE_REPEAT_FRACTION if is_wide else tuning.SIMPLE_REPEAT_FRACTION
    for period in range(1, min(4, len(core) // 3) + 1):
        phases = [core[first::period] for first in range(period)]
        explained = sum(len(rows) * (rows.mean(0) ** 2).sum() for rows in phases)
        if len(core) >= tuning.WIDTHS[0] and explained >= least * (core**2).sum():
            return True
    return False


def is_long_repeat(counts: Floats, background: Floats) -> bool:
    """Whether the sites and flanks with these counts agree for longer than any motif does."""
    local = to_probabilities(counts.sum(0), background, 100)
    bits = information(to_probabilities(counts, local, 10), local)
    beyond = bits - 1.5 / np.log(2) / (counts.sum(1) + 10)  # what noise gives on average
    flank = tuning.REPEAT_FLANK
    is_wide = len(counts) - 2 * flank >= tuning.WIDE_MOTIF
    if is_wide and np.r_[beyond[:flank], beyond[-flank:]].mean() >= tuning.REPEAT_FLANK_BITS:
        return True
    return bool((2 * beyond - bits > tuning.CONSERVED_BITS).sum() >= tuning.LONG_REPEAT_COLUMNS)
