"""How alike two matrices are."""

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import reverse_complement, strong_core

SAME_WHOLE = 0.75
SAME_PIECE = 0.85


def is_variant(matrix: Floats, earlier: Floats) -> bool:
    """Whether `matrix` is `earlier` again, or a piece, a shift or the other strand of it."""
    return cosine(matrix, earlier) >= SAME_WHOLE or is_piece(matrix, earlier)


def is_piece(matrix: Floats, other: Floats) -> bool:
    return resemblance(strong_core(matrix), other) >= SAME_PIECE


def cosine(matrix: Floats, other: Floats) -> float:
    """Of the two centred matrices, at their best offset and strand."""
    ours, theirs = matrix - 0.25, other - 0.25
    strands = theirs, reverse_complement(theirs)
    best = max(np.correlate(ours.ravel(), own.ravel(), "full")[3::4].max() for own in strands)
    return float(best / np.sqrt((ours**2).sum() * (theirs**2).sum() + 1e-12))


def resemblance(matrix: Floats, other: Floats) -> float:
    """The best cosine of `matrix` and the part of `other` that it lies on, on either strand.

    It is near 1 for a piece, a shift or the reverse complement of `other`.
    """
    ours, best = matrix - 0.25, 0.0
    for theirs in (other - 0.25, reverse_complement(other) - 0.25):
        products = np.correlate(theirs.ravel(), ours.ravel(), "full")[3::4]
        covered = np.convolve((theirs**2).sum(1), np.ones(len(ours)))
        best = max(best, float((products / np.sqrt(covered * (ours**2).sum() + 1e-12)).max()))
    return best
