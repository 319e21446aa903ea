"""Tests whether a gap between two motifs is commoner than chance. Chance is taken in two ways.

A gap must beat the pairs that the motifs' positions would give if they were independent, and also
its neighbouring gaps. The first allows for motifs that both lie at the summit. The second allows
for motifs that share their sequences, or a strand, or that merely lie near each other.
"""

import math
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats, Ints, distinct

# Neighbouring bases depend on each other, so a gap has to be this much commoner than expected.
TOLERANCE = 1.25
NEIGHBOURS = 10  # on each side
_FLATTENING = 30  # pairs added to each gap, so that a profile from few sites is even
_ROUNDS = 3


class GapTest(NamedTuple):
    log_pvalues: Floats
    expected: Floats


def score_gaps(
    counts: Floats, seen: Floats, independent: Floats, across: Floats, log_level: float
) -> GapTest:
    """The arrays have a row for each pair of motifs and orientation, and a column for each gap.

    `counts` are those in the fraction `seen` of each cell's pairs. `independent` is what the first
    test expects. `across` counts the pairs of sites in different sequences, by their distances
    from the summits. A gap that passes `log_level` is no longer another's neighbour.
    """
    log_independent = _log_poisson_tail(counts, TOLERANCE * independent * seen)
    # Without smoothing, sites at fixed positions could never beat their neighbours.
    profile = _window_sums(across, 1) / _window_sums(np.ones_like(across), 1) + _FLATTENING
    log_pvalues, usual = np.zeros_like(across), np.ones(across.shape, bool)
    for _ in range(_ROUNDS):
        others, room = (
            _window_sums(values * usual, NEIGHBOURS) - values * usual
            for values in (counts, profile * seen)
        )
        others, room = np.maximum(others, 0), np.maximum(room, 1e-9)
        own = TOLERANCE * profile * seen
        log_local = _log_binomial_tail(counts, others, own / (own + room))
        log_pvalues = np.minimum(log_pvalues, np.maximum(log_independent, log_local))
        if np.array_equal(usual, log_pvalues > log_level):
            break
        usual = log_pvalues > log_level
    return GapTest(log_pvalues, np.maximum(independent, others * profile / room))


def could_pass(counts: Floats, independent: Floats, log_level: float) -> Ints:
    """The rows in which a count beats the first of the two tests."""
    rows, gaps = np.nonzero(counts > TOLERANCE * independent)
    tails = _log_poisson_tail(counts[rows, gaps], TOLERANCE * independent[rows, gaps])
    return distinct(rows[tails <= log_level])


def _window_sums(values: Floats, reach: int) -> Floats:
    sums = np.cumsum(np.pad(values, ((0, 0), (reach + 1, reach))), axis=1)
    return sums[:, 2 * reach + 1 :] - sums[:, : -2 * reach - 1]


def _log_factorial(counts: Floats) -> Floats:
    """Stirling's series, which is good to 0.003."""
    n = np.maximum(counts, 1)
    series = (n + 0.5) * np.log(n) - n + math.log(2 * math.pi) / 2 + 1 / (12 * n)
    return np.where(counts > 1, series, 0)


def _log_poisson_tail(counts: Floats, means: Floats) -> Floats:
    means = np.maximum(means, 1e-300)
    first = counts * np.log(means) - means - _log_factorial(counts)
    return _bounded_tail(first, means / (counts + 1))


def _log_binomial_tail(counts: Floats, others: Floats, chances: Floats) -> Floats:
    chances = np.clip(chances, 1e-300, 1 - 1e-12)
    ways = _log_factorial(counts + others) - _log_factorial(counts) - _log_factorial(others)
    first = ways + counts * np.log(chances) + others * np.log1p(-chances)
    return _bounded_tail(first, others * chances / ((counts + 1) * (1 - chances)))


def _bounded_tail(log_first: Floats, ratios: Floats) -> Floats:
    """The terms after the first fall at least as fast as a geometric series."""
    bounds = log_first - np.log1p(-np.minimum(ratios, 1 - 1e-12))
    return np.where(ratios < 1, np.minimum(bounds, 0), 0)
