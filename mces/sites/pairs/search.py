"""Which pairs of motifs are tried, and how their pairs of sites are sorted into cells.

A cell is a pair of motifs, an orientation and a gap. The orientation is read on the strand where
the first motif lies to the left: 2 if the first is reversed there, plus 1 if the second is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mces.arrays import Flags, Floats, Ints
from mces.core.matrices import UNIFORM, information, reverse_complement
from mces.kernels import Hits
from mces.sites.patterns import Pattern

ORIENTATIONS = ("FF", "FR", "RF", "RR")
MOST_CELLS = 1 << 26
_BLANK_BITS = 0.1  # a column with less information says next to nothing about its base
_PALINDROME = 0.9  # the least correlation with the reverse complement


class Cores(NamedTuple):
    """The cores of sites, in order of their start in the text."""

    motifs: Ints
    sequences: Ints
    starts: Ints
    strands: Ints

    def take(self, rows: Ints | Flags | slice) -> "Cores":
        return Cores(*(column[rows] for column in self))

    @classmethod
    def merged(cls, parts: Sequence["Cores"]) -> "Cores":
        every = Cores(*map(np.concatenate, zip(*parts, strict=True)))
        return every.take(np.argsort(every.starts, kind="stable"))


class SitePairs(NamedTuple):
    cells: Ints
    bounds: Ints  # the start and end of the left site, and of the right one
    are_flipped: Flags  # whether the pair reads as its orientation says on the other strand


@dataclass(frozen=True)
class PairSearch:
    """A motif's core leaves out its blank flanks, which another site may overlap."""

    firsts: Ints  # with `seconds`, the pairs of motifs, in order of the second
    seconds: Ints
    widths: Ints  # of each motif's core
    flanks: Ints  # each motif's columns before and after its core
    are_palindromes: Flags
    both_strands: bool
    max_gap: int
    with_contexts: bool = True

    @classmethod
    def of(cls, patterns: Sequence[Pattern], own: int, both_strands: bool, max_gap: int) -> Self:
        """The first `own` motifs with the rest, or with one another if there is no rest."""
        count = len(patterns)
        if own == count:
            seconds, firsts = np.tril_indices(count)
        else:
            seconds, firsts = np.divmod(np.arange(own * own, count * own), own)
        shapes = np.array([_shape(p.weights, both_strands) for p in patterns], int).reshape(-1, 4)
        widths, flanks, are_palindromes = shapes[:, 0], shapes[:, 1:3], shapes[:, 3] > 0
        return cls(firsts, seconds, widths, flanks, are_palindromes, both_strands, max_gap)

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.firsts), len(ORIENTATIONS), self.max_gap + 1

    def folded(self, pairs: Ints, orientations: Ints) -> Ints:
        """One name for the orientations that cannot be told apart."""
        firsts, seconds = self.firsts[pairs], self.seconds[pairs]
        kept = orientations & (2 * ~self.are_palindromes[firsts] + ~self.are_palindromes[seconds])
        return np.where((firsts == seconds) & (kept == 3), 0, kept)

    def possible_orientations(self) -> Flags:
        """A row for each pair of motifs."""
        every = np.arange(len(ORIENTATIONS))
        possible: Flags = self.folded(np.arange(len(self.firsts))[:, None], every) == every
        possible &= self.both_strands | (every % 3 == 0)
        return possible

    def sites(self, motif: int, hits: Hits) -> Cores:
        """Of a motif's sites that overlap, only the best."""
        strands = hits.strands.astype(np.int64)
        starts = hits.positions + self.flanks[motif, strands]
        order = np.argsort(starts, kind="stable")
        found = Cores(np.full(len(starts), motif), hits.sequences, starts, strands).take(order)
        if self.are_palindromes[motif]:
            found.strands[:] = 0
        return found.take(_are_best(found, hits.scores[order], int(self.widths[motif])))

    def site_pairs(self, firsts: Cores, seconds: Cores, second: int) -> SitePairs:
        """The pairs that sites of the motif `second` form with those of its partners."""
        rows = np.arange(*np.searchsorted(self.seconds, [second, second + 1]))
        pair_of = np.full(len(self.widths), -1)
        pair_of[self.firsts[rows]] = rows
        width, widest = self.widths[second], self.widths[self.firsts[rows]].max()
        lows = np.searchsorted(firsts.starts, seconds.starts - self.max_gap - widest)
        counts = np.searchsorted(firsts.starts, seconds.starts + width + self.max_gap + 1) - lows
        two = np.repeat(np.arange(len(counts)), counts)
        one = np.arange(len(two)) + (lows + counts - np.cumsum(counts))[two]
        near = firsts.sequences[one] == seconds.sequences[two]
        ones, twos = firsts.take(one[near]), seconds.take(two[near])

        pairs, flipped = pair_of[ones.motifs], ones.starts > twos.starts
        ends = ones.starts + self.widths[ones.motifs], twos.starts + width
        bounds = np.stack([ones.starts, ends[0], twos.starts, ends[1]], axis=1)
        bounds[flipped] = bounds[flipped][:, [2, 3, 0, 1]]
        gaps = bounds[:, 2] - bounds[:, 1]
        is_second_sight = flipped & (ones.motifs == second)
        kept = (pairs >= 0) & (gaps >= 0) & (gaps <= self.max_gap) & ~is_second_sight
        orientations = self.folded(pairs, (2 * ones.strands + twos.strands) ^ (3 * flipped))
        cells = (pairs * len(ORIENTATIONS) + orientations) * (self.max_gap + 1) + gaps
        flipped |= (ones.motifs == second) & (ones.strands + twos.strands == 2)
        return SitePairs(cells[kept], bounds[kept], flipped[kept])

    def facing_flanks(self, pair: int, orientation: int) -> int:
        """By how much the gap between the whole sites is less than that between their cores."""
        first, second = self.flanks[self.firsts[pair]], self.flanks[self.seconds[pair]]
        return int(first[1 - orientation // 2] + second[orientation % 2])


def _shape(weights: Floats, both_strands: bool) -> tuple[int, int, int, bool]:
    """The core's width, the columns before and after it, and whether it is a palindrome."""
    odds = np.exp2(weights - weights.max(1, keepdims=True))
    matrix = odds / odds.sum(1, keepdims=True)
    bits = information(matrix, UNIFORM)
    telling = np.flatnonzero(bits >= min(_BLANK_BITS, bits.max()))
    before, after = int(telling[0]), len(matrix) - 1 - int(telling[-1])
    core = matrix[before : len(matrix) - after] - 0.25
    is_palindrome = (core * reverse_complement(core)).sum() >= _PALINDROME * (core**2).sum()
    return len(core), before, after, both_strands and bool(is_palindrome)


def _are_best(sites: Cores, scores: Floats, width: int) -> Flags:
    """Of equal sites on one strand the one that is read first wins, on either strand alike."""
    are_best = np.ones(len(scores), bool)
    left = np.arange(len(scores))
    for step in range(1, 2 * width):
        left = left[left + step < len(scores)]
        left = left[sites.starts[left + step] - sites.starts[left] < width]
        if not len(left):
            break
        right = left + step
        lead = np.round(scores[left] - scores[right], 6)
        lead = np.where(lead == 0, 1 - sites.strands[left] - sites.strands[right], lead)
        are_best[left[lead < 0]] = are_best[right[lead > 0]] = False
    return are_best
