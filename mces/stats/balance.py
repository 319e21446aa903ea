"""Makes a test set and a control comparable, and tests whether more of the first hold a site.

Each sequence is weighted by its chance of belonging to the other set, which gives both sets the
same length and composition (the overlap weights of Li, Morgan and Zaslavsky 2018). For sets that
are alike, the test is close to Fisher's exact test.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mces import kernels
from mces.arrays import Flags, Floats, Ints
from mces.core.sequences import Sequences
from mces.stats.propensity import overlap, propensities
from mces.stats.sample import shuffled_controls

WEIGHTS = 4  # the columns of `Comparison.weights`
_UNIT = 1 << 16  # weights are whole multiples of 1 / _UNIT
# Kuiper's distance between the sets' lengths, beyond which weights would leave too few sequences.
_UNLIKE_LENGTHS = 0.3
_SHORTEST_PIECE = 20
_MOST_SHARED = 0.15  # of a set, that can be put down to repeats
# The control gives way to shuffles if less than this of it can be compared, ...
_LEAST_OVERLAP = 0.15
_AMPLE = 1000  # ... unless that is still worth so many sequences


@dataclass(frozen=True)
class Comparison:
    """Sequences of both sets, the test set's first."""

    sequences: Sequences
    tests: int
    chances: Floats  # the propensities
    overlap: float = 1
    is_cut: bool = False
    # Where the test set is compared with its shuffles after all: the control with its own.
    baseline: "Comparison | None" = None
    # Propensities by finer features, under which a motif has to be enriched too. They cannot stand
    # alone: a strong motif moves those features, and allowing for that makes others seem enriched.
    finer: Floats | None = None

    @classmethod
    def of_alike(cls, test: Sequences, control: Sequences) -> Self:
        pooled = Sequences.join([test, control])
        return cls(pooled, len(test), np.full(len(pooled), len(test) / len(pooled)))

    @property
    def is_test(self) -> Flags:
        return np.arange(len(self.sequences)) < self.tests

    def weights(self, chances: Floats | None = None) -> Ints:
        """For each sequence, what `Table.of` needs the sums of."""
        chances, is_test = self.chances if chances is None else chances, self.is_test
        variances = chances * (1 - chances)
        columns = is_test * (1 - chances), ~is_test * chances, variances, variances * chances
        return np.rint(np.column_stack(columns) * _UNIT).astype(np.int32)


def balance(
    test: Sequences, control: Sequences, seed: int, both_strands: bool = True
) -> Comparison:
    is_cut = _kuiper_distance(test.lengths, control.lengths) > _UNLIKE_LENGTHS
    if is_cut:
        test, control = _cut_like(test, control), _cut_like(control, test)
    pooled = Sequences.join([test, control])
    is_test = np.arange(len(pooled)) < len(test)
    rows = _without_shared_repeats(pooled, len(test), both_strands)
    fitted = propensities(pooled.take(rows), is_test[rows])
    models = np.tile(is_test.astype(float), (len(fitted), 1))  # leaves the other rows no weight
    models[:, rows] = fitted
    left = overlap(fitted[-1], is_test[rows])
    if left >= _LEAST_OVERLAP or 4 * (fitted[-1] * (1 - fitted[-1])).sum() >= _AMPLE:
        finer = models[1] if len(models) > 1 else None
        return Comparison(pooled, len(test), models[0], left, is_cut, finer=finer)
    own, baseline = (Comparison.of_alike(s, shuffled_controls(s, seed)) for s in (test, control))
    return Comparison(own.sequences, own.tests, own.chances, left, is_cut, baseline)


def _without_shared_repeats(pooled: Sequences, tests: int, both_strands: bool) -> Ints:
    """The rows that are left once near duplicates are sought in both sets together.

    Alone, the larger set has lost more of its Alu copies as duplicates, and their words would
    seem enriched in the other. Sets that share many loci are meant to, and stay whole.
    """
    sizes = tests, len(pooled) - tests
    order = np.argsort(np.concatenate([(np.arange(n) + 0.5) / n for n in sizes]), kind="stable")
    mixed = pooled.take(order)
    repeated = kernels.repeated_letters(mixed.text, mixed.starts, both_strands)
    rows = np.sort(order[2 * repeated < mixed.lengths])
    kept = np.bincount(rows >= tests, minlength=2) / sizes
    return rows if kept.min() >= 1 - _MOST_SHARED else np.arange(len(pooled))


def _kuiper_distance(first: Ints, second: Ints) -> float:
    values = np.concatenate([first, second])
    below = [np.searchsorted(np.sort(own), values, "right") / len(own) for own in (first, second)]
    return float(np.ptp(below[0] - below[1]))


def _cut_like(sequences: Sequences, others: Sequences) -> Sequences:
    """Pieces from the middle of each, no longer than the other set's sequence of the same rank."""
    lengths = sequences.lengths
    ranks = np.argsort(np.argsort(lengths, kind="stable"))
    theirs = np.sort(others.lengths)[(2 * ranks + 1) * len(others) // (2 * len(lengths))]
    sizes = np.minimum(lengths, np.maximum(theirs, min(_SHORTEST_PIECE, int(np.median(theirs)))))
    # Nearly all give the same number of pieces, or the lengths would differ again.
    fitting = lengths // sizes
    counts = np.minimum(fitting, np.sort(fitting)[len(lengths) // 10])
    rows = np.repeat(np.arange(len(lengths)), counts)
    numbers = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    starts = (lengths - counts * sizes)[rows] // 2 + numbers * sizes[rows]
    return sequences.cut(rows, starts, sizes[rows])


class Table(NamedTuple):
    """2 x 2 tables, of the unweighted sequences that would be as much evidence."""

    test_holders: Floats
    control_holders: Floats
    tests: Floats
    controls: Floats

    @classmethod
    def of(cls, holders: Ints | Floats, totals: Ints) -> Self:
        """From sums of `Comparison.weights`, along the last axis."""
        # The holders' mean propensity decides how skewed their count is.
        chance = (holders[..., 3] + totals[3] / max(totals[2], 1)) / (holders[..., 2] + 1)
        chance = np.clip(chance, 1e-6, 1 - 1e-6)
        test, control = _UNIT * (1 - chance), _UNIT * chance
        return cls(
            holders[..., 0] / test, holders[..., 1] / control, totals[0] / test, totals[1] / control
        )

    def z_scores(self) -> Floats:
        """The signed root of the likelihood ratio, with a correction for continuity."""
        holders, size = self.test_holders + self.control_holders, self.tests + self.controls
        excess = self.test_holders - holders * self.tests / size
        excess = np.sign(excess) * np.maximum(np.abs(excess) - 0.5, 0)
        ratio = np.zeros_like(excess)
        for margin, sign in ((holders, 1), (size - holders, -1)):
            for own, change in ((self.tests, sign * excess), (self.controls, -sign * excess)):
                expected = np.maximum(margin * own / size, 1e-9)
                observed = np.maximum(expected + change, 1e-9)
                ratio += observed * np.log(observed / expected)
        scores: Floats = np.sign(excess) * np.sqrt(2 * np.maximum(ratio, 0))
        return scores

    def difference(self) -> tuple[Floats, Floats]:
        """Of the two fractions, and its variance."""
        test, control = self.test_holders / self.tests, self.control_holders / self.controls
        pooled = (self.test_holders + self.control_holders + 1) / (self.tests + self.controls + 2)
        variances = [np.maximum(own * (1 - own), pooled * (1 - pooled)) for own in (test, control)]
        return test - control, variances[0] / self.tests + variances[1] / self.controls

    def log_ratio(self) -> tuple[Floats, Floats]:
        """Of the two fractions, and its standard error. No holder counts as half of one."""
        test, control = np.maximum(self.test_holders, 0.5), np.maximum(self.control_holders, 0.5)
        variance = 1 / test - 1 / (self.tests + 1) + 1 / control - 1 / (self.controls + 1)
        ratio = np.log(test / self.tests / (control / self.controls))
        is_seen = self.test_holders + self.control_holders > 0
        return ratio * is_seen, np.sqrt(np.maximum(variance, 0))


def threshold_angles(holders: Floats, size: Floats, tried: Flags) -> Floats:
    """Between the test at each threshold and that at the next: 0 where they are the same test."""
    odds = holders / np.maximum(size - holders, 1e-9)
    correlations = np.sqrt(np.minimum(odds[..., 1:] / np.maximum(odds[..., :-1], 1e-12), 1))
    angles: Floats = np.arccos(correlations) * (tried[..., 1:] & tried[..., :-1])
    return angles


def effective_tries(z_scores: Floats, angles: Floats) -> Floats:
    """How many times likelier the best of the thresholds is to reach a score than one alone.

    A threshold adds only the chance that it passes where its neighbour does not (Efron 1997).
    """
    scores = np.maximum(z_scores, 0)
    hazards = (scores + np.sqrt(scores**2 + 4)) / 2  # bounds the normal density over its tail
    tries: Floats = 1 + np.minimum(angles * hazards[:, None] / math.sqrt(2 * math.pi), 1).sum(1)
    return tries


def log10_normal_tail(score: float) -> float:
    """
    >>> round(log10_normal_tail(1.96), 3), round(log10_normal_tail(100))
    (-1.602, -2174)
    """
    if score < 30:
        return math.log10(math.erfc(score / math.sqrt(2)) / 2)
    return -(score**2 / 2 + math.log(score * math.sqrt(2 * math.pi))) / math.log(10)


def log10_qvalues(log10_pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's, for p-values in rising order.

    >>> (10 ** log10_qvalues(np.log10([0.01, 0.04, 0.045]))).round(3).tolist()
    [0.03, 0.045, 0.045]
    """
    ranks = np.arange(1, len(log10_pvalues) + 1)
    return np.minimum.accumulate((log10_pvalues + np.log10(len(ranks) / ranks))[::-1])[::-1]
