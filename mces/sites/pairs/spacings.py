"""Finds the cells that hold more pairs of sites than chance, from the tally of all blocks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats, Ints, distinct
from mces.sites.pairs.search import ORIENTATIONS, PairSearch
from mces.sites.pairs.tally import REACH, Families, PairTally
from mces.stats.spacing import could_pass, score_gaps

LEVEL = 0.05
# For each pair in a repeat, so many more may lie in copies that are too decayed to be seen.
_DECAYED = 0.5
_KIN = 5  # a family of no more is taken for duplicates of one peak, not for a repeat
_PAIRS_AT_ONCE = 1000


class Spacing(NamedTuple):
    pair: int
    orientation: int
    gap: int  # between the cores
    log10_pvalue: float  # adjusted
    counts: Floats  # for each gap
    expected: Floats


def count_tests(search: PairSearch, longest: int) -> int:
    """The cells that sequences of that length have room for."""
    room = longest + 1 - search.widths[search.firsts] - search.widths[search.seconds]
    gaps = np.clip(room, 0, search.max_gap + 1)
    return int(gaps @ search.possible_orientations().sum(1))


def find_spacings(
    search: PairSearch, tally: PairTally, tests: int, level: float = LEVEL
) -> list[Spacing]:
    """Best first. Without contexts, duplicates and repeats count like any other pairs."""
    log_level = math.log(level / max(tests, 1))
    raw_cells, raw_counts, periodic = tally.counts()
    ones = np.ones_like(raw_cells)
    families = Families(raw_cells, raw_counts, ones, ones.astype(float))
    cells, distinct_counts, largest, fractions = (
        tally.contexts().families() if search.with_contexts else families
    )
    found = []
    for pairs in _batches(search):
        raw = _spread(search, pairs, raw_cells, raw_counts, 0)
        counts = _spread(search, pairs, cells, distinct_counts, 0)
        seen = _spread(search, pairs, cells, fractions, 1)
        across = np.maximum(_across(search, pairs, tally.positions) - raw, 0)
        # Duplicates swell the positions' histograms as much as they swell the pairs.
        distinct = ((counts / seen).sum(1) + 1) / (raw.sum(1) + 1)
        scale = np.minimum(distinct, 1)[:, None] / max(tally.sequences - 1, 1)
        in_repeats = _spread(search, pairs, raw_cells, periodic, 0)
        in_repeats += _spread(search, pairs, cells, np.maximum(largest - _KIN, 0), 0) / seen
        independent = (across + 1) * scale + _DECAYED * in_repeats
        rows = could_pass(counts, independent * seen, log_level)
        test = score_gaps(counts[rows], seen[rows], independent[rows], across[rows], log_level)
        for own, gap in np.argwhere(test.log_pvalues <= log_level).tolist():
            row = int(rows[own])
            pair, orientation = divmod(row, len(ORIENTATIONS))
            adjusted = (test.log_pvalues[own, gap] + math.log(tests)) / math.log(10)
            found.append(
                Spacing(
                    int(pairs[pair]),
                    orientation,
                    gap,
                    round(float(adjusted), 3),
                    counts[row] / seen[row],
                    test.expected[own],
                )
            )
    return sorted(found, key=lambda one: (one.log10_pvalue, one.pair, one.orientation, one.gap))


def _batches(search: PairSearch) -> Iterator[Ints]:
    """Pairs of motifs that have the same first."""
    for first in distinct(search.firsts):
        pairs = np.flatnonzero(search.firsts == first)
        for start in range(0, len(pairs), _PAIRS_AT_ONCE):
            yield pairs[start : start + _PAIRS_AT_ONCE]


def _spread(
    search: PairSearch, pairs: Ints, cells: Ints, values: Ints | Floats, default: float
) -> Floats:
    """The values of sorted cells, in a row for each of those pairs and orientation."""
    size = math.prod(search.shape[1:])
    lows, highs = np.searchsorted(cells, [pairs * size, (pairs + 1) * size])
    owners = np.repeat(np.arange(len(pairs)), highs - lows)
    rows = np.arange(len(owners)) + (highs - np.cumsum(highs - lows))[owners]
    table = np.full((len(pairs), size), float(default))
    table[owners, cells[rows] % size] = values[rows]
    return table.reshape(-1, search.max_gap + 1)


def _across(search: PairSearch, pairs: Ints, positions: Ints) -> Floats:
    """The pairs that would be there if all sequences lay on one another, summit on summit."""
    first, seconds = search.firsts[pairs[0]], search.seconds[pairs]
    gaps, widths = np.arange(search.max_gap + 1), search.widths[seconds]
    # The second's start less the first's, for a second on the right and then on the left.
    lags = np.array(np.broadcast_arrays(search.widths[first] + gaps, -widths[:, None] - gaps))
    tried, columns = np.unique(lags, return_inverse=True)
    used = np.flatnonzero(positions[seconds].any((0, 1)))
    own = np.pad(positions[first].astype(float), ((0, 0), (1, 1)))
    shifted = own[:, np.clip(used[:, None] - tried + 1, 0, 2 * REACH + 1)]
    partners = positions[seconds][:, :, used].astype(float)
    across, every = np.zeros((len(pairs), *search.shape[1:])), np.arange(len(pairs))
    for orientation in range(len(ORIENTATIONS)):
        # Sums of whole numbers, which are exact in any order.
        products = partners[:, orientation % 2] @ shifted[orientation // 2]
        right, left = products[every[:, None], columns.reshape(lags.shape)]
        left[seconds == first] = 0
        across[every, search.folded(pairs, np.array(orientation))] += right
        across[every, search.folded(pairs, np.array(orientation ^ 3))] += left
    return across.reshape(-1, search.max_gap + 1)
