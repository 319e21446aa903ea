"""The typed face of the kernels that only refining needs."""

from typing import NamedTuple

from mces import _native
from mces.arrays import Bytes, Floats, Ints, Words

NO_HASH = 2**64 - 1


class Cosines(NamedTuple):
    """Of two centred matrices, each at its best offset and strand."""

    whole: float
    covered: float  # with the part of the other that the first lies on
    offset: int  # of the other against the first's start, for `whole`
    flipped: bool


def shuffle_stretches(text: Bytes, starts: Ints, seeds: Words, step: int) -> Bytes:
    """Shuffles each stretch of about `step` bases by itself, with its dinucleotide counts kept."""
    return _native.shuffle_stretches(text, starts, seeds, step)


def least_hashes(text: Bytes, starts: Ints, both: bool) -> Words:
    """The least hash of each sequence's 32-mers, or NO_HASH."""
    return _native.least_hashes(text, starts, both)


def count_gapped_words(text: Bytes, half: int, gap: int, both: bool) -> Ints:
    """How often each first half (rows) is followed by each second half, `gap` bases on."""
    return _native.count_gapped_words(text, half, gap, both).reshape(4**half, 4**half)


def best_cosines(matrix: Floats, other: Floats) -> Cosines:
    return Cosines(*_native.best_cosines(matrix, other))
