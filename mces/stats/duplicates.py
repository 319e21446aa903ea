"""Lets a test over all blocks count duplicates once, though no task sees them all."""

import numpy as np

from mces.arrays import Flags, Ints, Words
from mces.core.sequences import Sequences
from mces.kernels.refining import NO_HASH, least_hashes


def duplicate_keys(sequences: Sequences, both_strands: bool) -> Words:
    """Equal for duplicates. Overlapping sequences agree as often as their 32-mers are shared."""
    keys = least_hashes(sequences.text, sequences.starts, both_strands)
    if (keys == NO_HASH).any():
        keys = np.where(keys == NO_HASH, sequences.hashes(0, both_strands), keys)
    return scrambled(keys)  # the least of many hashes is small


def scrambled(numbers: Words) -> Words:
    numbers = numbers * np.uint64(0x9E3779B97F4A7C15)
    return (numbers ^ numbers >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)


def within_fraction(keys: Words, fraction: float) -> Flags:
    """Picks about that fraction, and all duplicates of what it picks."""
    return keys >> np.uint64(32) < fraction * 2**32


def first_of_each(keys: Words, records: Ints) -> Ints:
    """The row of each key's first record."""
    order = np.lexsort((records, keys))
    is_first = np.ones(len(order), bool)
    is_first[1:] = keys[order[1:]] != keys[order[:-1]]
    return order[is_first]
