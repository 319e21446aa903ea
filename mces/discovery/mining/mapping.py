"""Algorithm 1: the substrings of one block that pass λρ_f."""

from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Ints, Words
from mces.dataset.blocks import Block
from mces.discovery.mining.thresholds import Thresholds


@dataclass(frozen=True)
class BlockCounts:
    """One block's tuples for one reducer, packed: α or β is zero throughout, and is left out."""

    is_test: bool
    block_bases: int
    words: Words
    lengths: Bytes
    counts: Ints


def map_block(block: Block, thresholds: Thresholds, partitions: int) -> list[BlockCounts]:
    """The block's tuples, dealt to the partitions by a hash of φ."""
    bases = block.sequences.bases
    words, lengths, counts = _frequent_words(block, thresholds)
    homes = (words * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(40)) % np.uint64(partitions)
    order = np.argsort(homes.astype(np.uint16), kind="stable")
    ends = np.cumsum(np.bincount(homes.astype(np.int64), minlength=partitions))
    return [
        BlockCounts(block.is_test, bases, words[rows], lengths[rows], counts[rows])
        for rows in np.split(order, ends[:-1])
    ]


def _frequent_words(block: Block, thresholds: Thresholds) -> tuple[Words, Bytes, Ints]:
    from pydivsufsort import divsufsort, kasai  # reducers import this module too

    text, bases = block.sequences.text, block.sequences.bases
    slacks = (thresholds.test_slacks if block.is_test else thresholds.control_slacks)(bases)
    if len(block.sequences) <= slacks.min() or bases < thresholds.min_length:
        return np.empty(0, np.uint64), np.empty(0, np.uint8), np.empty(0, np.uint32)
    suffixes = divsufsort(text)
    lcp = kasai(text, suffixes)
    return kernels.frequent_words(
        text, suffixes, lcp, thresholds.min_length, slacks, thresholds.both_strands
    )
