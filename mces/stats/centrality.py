"""Tests whether a motif's sites gather at the summit, as CentriMo does (Bailey and Machanick 2012).

Each sequence gives its best site. Without a preference, that site lies in a central window with
the fraction of the sequence's positions that the window holds.
"""

import math
from typing import NamedTuple

import numpy as np

from mces.arrays import Ints

# Half-widths of the windows that are tried, each about a fifth wider than the last.
REACHES = np.unique(np.rint(2 * 1.2 ** np.arange(40)).astype(np.int64))
_UNIT = 1 << 20  # expected counts are whole multiples of 1 / _UNIT, so blocks add up exactly
_WIDEST = 0.9  # a window that holds more of the positions tests nothing


class Centrality(NamedTuple):
    log10_pvalue: float  # adjusted for the windows that were tried
    window: int  # the width in bp of the best one


def tally_centrality(distances: Ints, lowest: Ints, highest: Ints) -> Ints:
    """The observed and expected sites within each reach, and then in all. Tallies can be added.

    A site's middle lies at `distances` from the summit, and could have lain from `lowest` to
    `highest`.
    """
    observed = np.searchsorted(np.sort(np.abs(distances)), REACHES, "right")
    spans = highest.astype(np.int64) - lowest + 1
    _, rows, counts = np.unique((spans << 32) + lowest, return_index=True, return_counts=True)
    inside = np.minimum(highest[rows, None], REACHES) - np.maximum(lowest[rows, None], -REACHES) + 1
    expected = counts @ (np.maximum(inside, 0) * _UNIT // spans[rows, None])
    return np.array([[*observed, len(distances)], [*expected, len(distances) * _UNIT]], np.int64)


def centrality(tally: Ints) -> Centrality | None:
    """None without sites, or where the sequences are too short for any window.

    >>> ends = np.full(20, 45)
    >>> centrality(tally_centrality(np.arange(20) % 5, -ends, ends)).window
    9
    """
    sites = int(tally[0, -1])
    observed, chances = tally[0, :-1], tally[1, :-1] / max(tally[1, -1], 1)
    tried = np.flatnonzero((chances > 0) & (chances <= _WIDEST))
    if not len(tried):
        return None
    tails = [_log_binomial_tail(int(observed[i]), sites, float(chances[i])) for i in tried]
    best = int(np.argmin(tails))
    adjusted = min(0.0, (tails[best] + math.log(len(tried))) / math.log(10))
    return Centrality(adjusted, 2 * int(REACHES[tried[best]]) + 1)


def _log_binomial_tail(count: int, trials: int, chance: float) -> float:
    """The terms after the first fall at least as fast as a geometric series, which bounds them."""
    if count <= trials * chance:
        return 0.0
    ways = math.lgamma(trials + 1) - math.lgamma(count + 1) - math.lgamma(trials - count + 1)
    first = ways + count * math.log(chance) + (trials - count) * math.log1p(-chance)
    ratio = (trials - count) * chance / ((count + 1) * (1 - chance))
    return min(0.0, first - math.log1p(-ratio))
