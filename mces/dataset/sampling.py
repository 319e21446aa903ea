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
        self._hashes: list[Words] = [np.empty(0, np.uint64)]
        self._duplicates: list[Ints] = [np.empty(0, np.int64)]
        self._complete_to = _ANY_HASH  # beyond this, a smaller sampler may have dropped some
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
            self.compact()

    def absorb(self, later: "Sampler") -> None:
        """Adds the sample of sequences that come after these."""
        if later._capacity < self._capacity:
            self._complete_to = min(self._complete_to, later._highest)
        self._highest = min(self._highest, later._highest)
        self._parts += later._parts
        self._hashes += later._hashes
        self._duplicates += later._duplicates
        self._size += later._size
        if self._size > 2 * self._capacity:
            self.compact()

    def is_exact(self) -> bool:
        """Whether one sampler would have kept the same, though some absorbed ones were smaller."""
        self.compact()
        return self._complete_to == _ANY_HASH or self._highest < self._complete_to

    def draw(self) -> Draw:
        """The sample, less the sequences that are half made of earlier ones."""
        self.compact()
        distinct = self._parts[0]
        repeated = kernels.repeated_letters(distinct.text, distinct.starts, self._both_strands)
        original = np.flatnonzero(2 * repeated < distinct.lengths)
        return Draw(
            distinct.take(original), int(self._duplicates[0].sum()), self._highest < _ANY_HASH
        )

    def compact(self) -> None:
        held = Sequences.join(self._parts)
        hashes, rows, groups = np.unique(
            np.concatenate(self._hashes), return_index=True, return_inverse=True
        )
        duplicates = np.bincount(groups, np.concatenate(self._duplicates)).astype(np.int64)
        fit = int(np.searchsorted(np.cumsum(held.lengths[rows] + 1), self._capacity, "right"))
        wanted = int(np.searchsorted(hashes, np.uint64(self._highest), "right"))
        fit = min(fit, wanted)
        if fit < wanted:
            self._highest = int(hashes[fit]) - 1
        self._parts = [held.take(rows[:fit])]
        self._hashes, self._duplicates = [hashes[:fit]], [duplicates[:fit]]
        self._size = len(self._parts[0].text)
