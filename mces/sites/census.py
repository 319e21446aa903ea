"""Counts the sequences of a block that hold a site of each matrix of a library.

The driver scans the sample itself, for the tests. So a block only says which of the sample's
sequences it holds, and scans the others. A set that fits in the sample is then scanned once.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mces.arrays import Ints, Words
from mces.core.sequences import Sequences
from mces.dataset.blocks import Block
from mces.kernels.library import LEVELS, SUMMANDS
from mces.sites.library import Panel, best_sites
from mces.sites.positions import PositionBins


class Roll(NamedTuple):
    """The sequences of one set's sample."""

    hashes: Words  # rising
    rows: Ints

    @classmethod
    def of(cls, sample: Sequences) -> Self:
        return cls(*np.unique(sample.hashes(0, False), return_index=True))

    def find(self, sequences: Sequences) -> Ints:
        """Each one's row in the sample, or -1."""
        hashes = sequences.hashes(0, False)
        places = np.minimum(np.searchsorted(self.hashes, hashes), len(self.hashes) - 1)
        return np.where(self.hashes[places] == hashes, self.rows[places], -1)


class BlockCensus(NamedTuple):
    is_test: bool
    rows: Ints  # in the sample, of the block's sequences that are in it
    summits: Ints  # of those sequences
    holders: Ints | None  # for each matrix and level, the other sequences with a site

    def plus(self, other: "BlockCensus") -> "BlockCensus":
        counted = [part.holders for part in (self, other) if part.holders is not None]
        return BlockCensus(
            self.is_test,
            np.concatenate([self.rows, other.rows]),
            np.concatenate([self.summits, other.summits]),
            np.sum(counted, 0, np.int32) if counted else None,
        )


@dataclass(frozen=True)
class Census:
    panel: Panel
    test: Roll
    control: Roll
    both_strands: bool
    bins: PositionBins

    def __call__(self, block: Block) -> BlockCensus:
        sequences, lengths = block.sequences, block.sequences.lengths
        rows = (self.test if block.is_test else self.control).find(sequences)
        summits = self.bins.summits(block.first, lengths) if block.is_test else lengths // 2
        others, holders = sequences.take(np.flatnonzero(rows < 0)), None
        if others.bases:
            holders = np.zeros((len(self.panel), LEVELS), np.int32)
            ones = np.ones((len(others), SUMMANDS), np.int32)
            for found in best_sites(others, self.panel, self.both_strands):
                holders[found.matrices] = found.sums_by_level(ones)[..., 0]
        return BlockCensus(block.is_test, rows[rows >= 0], summits[rows >= 0], holders)


class SetCensus:
    """The sum of one set's blocks, in any order."""

    def __init__(self, sample: Sequences, matrices: int) -> None:
        self.copies = np.zeros(len(sample), np.int64)  # of each sequence of the sample
        self.other_holders = np.zeros((matrices, LEVELS), np.int64)
        self._lengths = sample.lengths
        self._summits = np.full(len(sample), np.iinfo(np.int64).max)

    def add(self, block: BlockCensus) -> None:
        np.add.at(self.copies, block.rows, 1)
        np.minimum.at(self._summits, block.rows, block.summits)
        if block.holders is not None:
            self.other_holders += block.holders

    @property
    def summits(self) -> Ints:
        """No block holds a sequence that the sample has cut short."""
        return np.where(self.copies > 0, self._summits, self._lengths // 2)
