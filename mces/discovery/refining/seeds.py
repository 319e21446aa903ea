"""Short words that a surrogate for a motif can grow from, and what choosing one costs.

A seed is two halves of equal length with a gap between them, or none. All seeds share the error
rate of the search. Half of a pattern's share is spread evenly over its words. The other half goes
by rank, to the words that stand out when both sets are pooled, which says nothing about the sets.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mces.arrays import Bytes, Floats
from mces.core.sequences import UNKNOWN
from mces.stats.sample import Sample

HALVES = (3, 4, 5, 6)
WIDEST_GAP = 12
LONGEST_RANKED_HALF = 5  # a table of all longer words would be too large
_CHUNK = 1 << 18


@dataclass(frozen=True)
class Seed:
    bases: Bytes  # of both halves
    gap: int

    def matrix(self, background: Floats) -> Floats:
        first, second = np.split(0.85 * np.eye(4)[self.bases] + 0.15 * background, 2)
        return np.vstack([first, np.tile(background, (self.gap, 1)), second])

    def log_cost(self, sample: Sample, *, ranked: bool) -> float:
        """-ln of this seed's part of the fraction that all seeds of its length have together."""
        words = 4 ** len(self.bases)
        fraction = sample.strands / words
        if len(self.bases) <= 2 * LONGEST_RANKED_HALF:
            by_rank = 1 / (self._rank(sample) * (1 + math.log(words))) if ranked else 0
            fraction = (fraction + by_rank) / 2
        return _gap_cost(self.gap) - math.log(fraction)

    def _rank(self, sample: Sample) -> int:
        """How many words exceed as surely what their two halves would give by chance."""
        half = len(self.bases) // 2
        counts = _count_pairs(sample.text, half, self.gap)
        if sample.both_strands:
            mirror = (4**half - 1 - np.arange(4**half)).reshape([4] * half).T.ravel()
            counts = counts + counts[np.ix_(mirror, mirror)].T
        expected = np.outer(counts.sum(1), counts.sum(0)) / max(counts.sum(), 1) + 1e-9
        excess = np.maximum(counts / expected, 1)
        surprise = (expected * (excess * np.log(excess) - excess + 1)).ravel()
        own = surprise[np.ravel_multi_index(tuple(self.bases), [4] * len(self.bases))]
        return int((surprise >= own - 1e-9).sum())


def choose_seeds(matrix: Floats, background: Floats, choice: int) -> Iterator[Seed]:
    """For each length, the consensus where the matrix is most certain, or its next best."""
    bases = matrix.argmax(1).astype(np.uint8)
    certainty = np.log(matrix.max(1) / background[bases])
    for half in HALVES:
        places = [
            (gap, np.r_[first : first + half, first + half + gap : first + 2 * half + gap])
            for gap in range(WIDEST_GAP + 1)
            for first in range(len(matrix) - 2 * half - gap + 1)
        ]
        places.sort(key=lambda place: _gap_cost(place[0]) / 4 - certainty[place[1]].sum())
        for gap, columns in places[choice : choice + 1]:
            yield Seed(bases[columns], gap)


def _gap_cost(gap: int) -> float:
    return -math.log(0.3 / WIDEST_GAP if gap else 0.7)


def _count_pairs(text: Bytes, half: int, gap: int) -> Floats:
    """How often each first half (rows) is followed by each second half, `gap` bases on."""
    size, step = 4**half, half + gap
    words = [np.empty(0, np.int32)]
    for at in range(0, len(text), _CHUNK):
        chunk = text[at : at + _CHUNK + step + half - 1]
        places = len(chunk) - half + 1
        if places <= step:
            break
        codes, unknown = np.zeros(places, np.int32), np.zeros(places, bool)
        for column in range(half):
            bases = chunk[column : column + places]
            codes = codes * 4 + bases
            unknown |= bases >= UNKNOWN
        words.append((codes[:-step] * size + codes[step:])[~(unknown[:-step] | unknown[step:])])
    return np.bincount(np.concatenate(words), minlength=size**2).reshape(size, size).astype(float)
