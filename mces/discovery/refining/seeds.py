"""Short words that a surrogate for a motif can grow from, and what choosing one costs.

A seed is two halves of equal length with a gap between them, or none. All seeds share the error
rate of the search. Half of a pattern's share is spread evenly over its words. The other half goes
by rank, to the words that stand out when both sets are pooled, which says nothing about the sets.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mces.arrays import Bytes, Floats, Ints
from mces.core.matrices import smoothed
from mces.discovery.refining import tuning
from mces.kernels.refining import count_gapped_words
from mces.stats.sample import Sample

_ROWS_IN_THE_CACHE = 16


@dataclass(frozen=True)
class Seed:
    bases: Bytes  # of both halves
    gap: int

    def matrix(self, background: Floats) -> Floats:
        halves = smoothed(np.eye(4)[self.bases], background, tuning.SEED_SMOOTHING)
        first, second = np.split(halves, 2)
        return np.vstack([first, np.tile(background, (self.gap, 1)), second])

    def log_cost(self, sample: Sample, *, ranked: bool) -> float:
        """-ln of this seed's part of the fraction that all seeds of its length have together."""
        words = 4 ** len(self.bases)
        fraction = sample.strands / words
        if len(self.bases) <= 2 * tuning.LONGEST_RANKED_HALF:
            by_rank = 1 / (self._rank(sample) * (1 + math.log(words))) if ranked else 0
            fraction = (fraction + by_rank) / 2
        return _gap_cost(self.gap) - math.log(fraction)

    def _rank(self, sample: Sample) -> int:
        """How many words exceed as surely what their two halves would give by chance."""
        half = len(self.bases) // 2
        counts = count_gapped_words(sample.text, half, self.gap, sample.both_strands)
        firsts, seconds = counts.sum(1), counts.sum(0)
        total = max(firsts.sum(), 1)
        row, column = (np.ravel_multi_index(own, [4] * half) for own in self.bases.reshape(2, -1))
        least = _surprise(counts[row, column], firsts[row] * seconds[column] / total + 1e-9) - 1e-9
        rank = 0
        for start in range(0, len(counts), _ROWS_IN_THE_CACHE):
            rows = slice(start, start + _ROWS_IN_THE_CACHE)
            expected = np.outer(firsts[rows], seconds) / total + 1e-9
            # Most words can be ruled out without a logarithm.
            rivals = (counts[rows] - expected) ** 2 >= 2 * least * expected
            rank += int((_surprise(counts[rows][rivals], expected[rivals]) >= least).sum())
        return rank


def _surprise(counts: Ints, expected: Floats) -> Floats:
    excess = np.maximum(counts / expected, 1)
    surprise: Floats = expected * (excess * np.log(excess) - excess + 1)
    return surprise


def choose_seeds(matrix: Floats, background: Floats, choice: int) -> Iterator[Seed]:
    """For each length, the consensus where the matrix is most certain, or its next best."""
    bases = matrix.argmax(1).astype(np.uint8)
    certainty = np.log(matrix.max(1) / background[bases])
    sums = np.concatenate([[0], np.cumsum(certainty)])
    gaps = np.arange(tuning.WIDEST_GAP + 1)
    costs = np.array([_gap_cost(gap) for gap in gaps.tolist()]) / 4
    for half in tuning.SEED_HALVES:
        halves = sums[half:] - sums[:-half]
        gap, first = np.nonzero(gaps[:, None] + np.arange(len(halves)) + half < len(halves))
        second = first + half + gap
        order = np.argsort((costs[gap] - halves[first] - halves[second]).round(9), kind="stable")
        for row in order[choice : choice + 1]:
            parts = [bases[start : start + half] for start in (first[row], second[row])]
            yield Seed(np.concatenate(parts), int(gap[row]))


def _gap_cost(gap: int) -> float:
    return -math.log(
        tuning.GAPPED_FRACTION / tuning.WIDEST_GAP if gap else 1 - tuning.GAPPED_FRACTION
    )
