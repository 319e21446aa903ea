"""The typed face of the kernels that compare the bases around pairs of sites."""

from mces import _native
from mces.arrays import Bytes, Flags, Ints, Words

CONTEXT_WORDS = 6


def pair_contexts(text: Bytes, bounds: Ints) -> tuple[Words, Words, Flags]:
    """Each pair's context, its hash, and whether the pair lies within a tandem repeat.

    A row of `bounds` has the start and end of the left site, and then of the right one.
    """
    words, hashes, are_periodic = _native.pair_contexts(text, bounds)
    return words.reshape(-1, CONTEXT_WORDS), hashes, are_periodic.view(bool)


def count_families(contexts: Words, starts: Ints) -> tuple[Ints, Ints]:
    """How many families of alike contexts lie between each two `starts`, and the largest's size."""
    counts = _native.count_families(contexts, starts)
    return counts[::2], counts[1::2]
