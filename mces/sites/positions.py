"""Bins of distance from the summit, in which sites are counted."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mces.arrays import Ints

_BINS_A_SIDE = 12


@dataclass(frozen=True)
class PositionBins:
    """The middle bin lies around the summit. A sequence's summit is its centre, unless shifted."""

    step: int
    count: int
    shifted: Ints  # the records, from 0 and in order, whose summit is not their centre
    shifts: Ints

    @classmethod
    def covering(cls, length: int, shifts: Ints | None) -> Self:
        shifts = np.zeros(1, np.int64) if shifts is None else shifts
        sizes = np.sort(np.abs(shifts))  # np.median would import numpy.ma
        median = int(sizes[(len(sizes) - 1) // 2] + sizes[len(sizes) // 2]) // 2
        reach = max(1, length // 2 + median)
        step = -(-reach // _BINS_A_SIDE)
        shifted = np.flatnonzero(shifts)
        return cls(step, 2 * (reach // step) + 1, shifted, shifts[shifted])

    @property
    def edges(self) -> Ints:
        return (np.arange(self.count + 1) - self.count // 2) * self.step - self.step // 2

    def summits(self, first: int, lengths: Ints) -> Ints:
        """Within each sequence of a block that starts with record `first`."""
        summits = lengths // 2
        own = slice(*np.searchsorted(self.shifted, [first, first + len(lengths)]))
        summits[self.shifted[own] - first] += self.shifts[own]
        return summits

    def tally(self, distances: Ints) -> Ints:
        counts: Ints = np.diff(np.searchsorted(np.sort(distances), self.edges))
        return counts

    def room(self, summits: Ints, lengths: Ints, width: int) -> Ints:
        """How many windows of that width have their middle in each bin."""
        firsts = np.sort((width // 2 - summits)[lengths >= width])
        ends = np.sort((lengths - width + width // 2 + 1 - summits)[lengths >= width])
        counts: Ints = np.diff(_sum_below(firsts, self.edges) - _sum_below(ends, self.edges))
        return counts


def _sum_below(values: Ints, edges: Ints) -> Ints:
    """For each edge, the sum of its distances to the sorted values below it."""
    counts = np.searchsorted(values, edges)
    sums: Ints = counts * edges - np.concatenate([[0], np.cumsum(values)])[counts]
    return sums
