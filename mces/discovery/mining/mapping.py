"""Algorithm 1: the substrings of one block that pass λρ_f."""

from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Ints, Words
from mces.blocks import Block
from mces.mining.thresholds import Thresholds


@dataclass(frozen=True)
class BlockCounts:
    """One block's tuples for one reducer, packed: α or β is zero throughout, and is left out."""

    is_test: bool
    block_letters: int
    words: Words
    lengths: Bytes
    counts: Ints


def map_block(block: Block, thresholds: Thresholds, partitions: int) -> list[BlockCounts]:
    """The block's tuples, dealt to the partitions by a hash of φ."""
    letters = block.sequences.letters
    words, lengths, counts = _frequent_words(block, thresholds)
    homes = (words * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)) % np.uint64(partitions)
    order = np.argsort(homes.astype(np.uint16), kind="stable")
    ends = np.cumsum(np.bincount(homes.astype(np.int64), minlength=partitions))
    return [
        BlockCounts(block.is_test, letters, words[rows], lengths[rows], counts[rows])
        for rows in np.split(order, ends[:-1])
    ]


def _frequent_words(block: Block, thresholds: Thresholds) -> tuple[Words, Bytes, Ints]:
    from pydivsufsort import divsufsort, kasai  # reducers import this module too

    text, letters = block.sequences.text, block.sequences.letters
    slacks = (thresholds.test_slacks if block.is_test else thresholds.control_slacks)(letters)
    if len(block.sequences) <= slacks.min() or letters < thresholds.min_length:
        return np.empty(0, np.uint64), np.empty(0, np.uint8), np.empty(0, np.uint32)
    suffixes = divsufsort(text)
    lcp = kasai(text, suffixes)
    return kernels.frequent_words(
        text, suffixes, lcp, thresholds.min_length, slacks, thresholds.both_strands
    )
