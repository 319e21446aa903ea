"""Tests whether a motif's sites gather at the summit, as CentriMo does (Bailey and Machanick 2012).

Each sequence gives its best site. Without a preference, that site lies in a central window with
the fraction of the sequence's positions that the window holds.
"""

import math
from typing import NamedTuple

import numpy as np

from mces.arrays import Ints

# Half-widths of the windows that are tried, each about a fifth wider than the last.
REACHES = np.array(sorted({round(2 * 1.2**step) for step in range(40)}))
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
    expected = counts @ central_chances(lowest[rows], highest[rows])
    return np.array([[*observed, len(distances)], expected], np.int64)


def central_chances(lowest: Ints, highest: Ints) -> Ints:
    """What one site adds to a tally's expected counts, for each range that it could lie in."""
    lowest, highest = lowest.astype(np.int64)[:, None], highest[:, None]
    inside = np.minimum(highest, REACHES) - np.maximum(lowest, -REACHES) + 1
    chances = np.maximum(inside, 0) * _UNIT // np.maximum(highest - lowest + 1, 1)
    return np.hstack([chances, np.full((len(chances), 1), _UNIT)])


def centrality(tally: Ints) -> Centrality | None:
    """None without sites, or where the sequences are too short for any window.

    >>> ends = np.full(20, 45)
    >>> centrality(tally_centrality(np.arange(20) % 5, -ends, ends)).window
    9
    """
    return centralities(tally[None])[0]


def centralities(tallies: Ints) -> list[Centrality | None]:
    """The same for many tallies. The best window is the one with the highest likelihood ratio."""
    observed, sites = tallies[:, 0, :-1], tallies[:, 0, -1:]
    chances = tallies[:, 1, :-1] / np.maximum(tallies[:, 1, -1:], 1)
    tried = (chances > 0) & (chances <= _WIDEST)
    fractions = np.clip(observed / np.maximum(sites, 1), 1e-12, 1 - 1e-12)
    null = np.where(tried, chances, 0.5)
    gains = fractions * np.log(fractions / null)
    gains += (1 - fractions) * np.log((1 - fractions) / (1 - null))
    bests = np.where(tried, np.where(fractions > null, gains.round(12), 0), -1).argmax(1)
    rows = np.arange(len(tallies))
    columns = observed[rows, bests], sites[:, 0], null[rows, bests], tried.sum(1), REACHES[bests]
    return [
        Centrality(
            min(0.0, (_log_binomial_tail(count, trials, chance) + math.log(tries)) / math.log(10)),
            2 * reach + 1,
        )
        if tries
        else None
        for count, trials, chance, tries, reach in zip(*(c.tolist() for c in columns), strict=True)
    ]


def _log_binomial_tail(count: int, trials: int, chance: float) -> float:
    """The terms after the first fall at least as fast as a geometric series, which bounds them."""
    if count <= trials * chance:
        return 0.0
    ways = math.lgamma(trials + 1) - math.lgamma(count + 1) - math.lgamma(trials - count + 1)
    first = ways + count * math.log(chance) + (trials - count) * math.log1p(-chance)
    ratio = (trials - count) * chance / ((count + 1) * (1 - chance))
    return min(0.0, first - math.log1p(-ratio))
