"""Draws a bounded sample of distinct sequences that no order, block or runner can change."""

from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.arrays import Ints, Words
from mces.core.sequences import Sequences

SAMPLE_BASES = 8_000_000
LONGEST_SAMPLED = 100_000
_ANY_HASH = 2**64 - 1


@dataclass(frozen=True)
class Draw:
    sequences: Sequences  # in order of hash, without duplicates
    records: int  # how many records they stand for, duplicates included
    is_partial: bool  # whether the set is larger than the sample


class Sampler:
    """Keeps the sequences with the lowest hashes, as many as fit in `capacity` bases."""

    def __init__(self, seed: int, both_strands: bool, capacity: int = SAMPLE_BASES) -> None:
        self._seed, self._both_strands, self._capacity = seed, both_strands, capacity
        self._highest = _ANY_HASH
        self._parts: list[Sequences] = []
        self._hashes: list[Words] = []
        self._duplicates: list[Ints] = []
        self._size = 0

    def add(self, sequences: Sequences) -> None:
        hashes = sequences.hashes(self._seed, self._both_strands)
        rows = np.flatnonzero(
            (hashes <= self._highest) & (sequences.lengths > 0) & ~sequences.are_unknown()
        )
        self._parts.append(sequences.take(rows, LONGEST_SAMPLED))
        self._hashes.append(hashes[rows])
        self._duplicates.append(np.ones(len(rows), np.int64))
        self._size += len(self._parts[-1].text)
        if self._size > 2 * self._capacity:
            self._compact()

    def draw(self) -> Draw:
        """The sample, less the sequences that are half made of earlier ones."""
        self._compact()
        distinct = self._parts[0]
        repeated = kernels.repeated_letters(distinct.text, distinct.starts, self._both_strands)
        original = np.flatnonzero(2 * repeated < distinct.lengths)
        return Draw(
            distinct.take(original), int(self._duplicates[0].sum()), self._highest < _ANY_HASH
        )

    def _compact(self) -> None:
        held = Sequences.join(self._parts)
        hashes, rows, groups = np.unique(
            np.concatenate(self._hashes), return_index=True, return_inverse=True
        )
        duplicates = np.bincount(groups, np.concatenate(self._duplicates)).astype(np.int64)
        fit = int(np.searchsorted(np.cumsum(held.lengths[rows] + 1), self._capacity, "right"))
        if fit < len(rows):
            self._highest = int(hashes[fit]) - 1
        self._parts = [held.take(rows[:fit])]
        self._hashes, self._duplicates = [hashes[:fit]], [duplicates[:fit]]
        self._size = len(self._parts[0].text)
