"""How alike two matrices are."""

from collections.abc import Iterable

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import UNIFORM, resized, reverse_complement, strong_core
from mces.discovery.refining import tuning
from mces.kernels.refining import best_cosines


def is_variant(matrix: Floats, earlier: Floats) -> bool:
    """Whether `matrix` is `earlier` again, or a piece, a shift or the other strand of it."""
    if cosine(matrix, earlier) >= tuning.SAME_WHOLE:
        return not differ(matrix, earlier)
    return is_piece(matrix, [earlier])


def differ(matrix: Floats, other: Floats) -> bool:
    """Whether two columns or more insist on other bases, where the matrices fit best."""
    best = best_cosines(matrix, other)
    turned = reverse_complement(other) if best.flipped else other
    theirs = resized(turned, -best.offset, len(matrix) - best.offset, UNIFORM)
    is_firm = np.minimum(matrix.max(1), theirs.max(1)) >= tuning.FIRM_BASE
    return bool((is_firm & ((matrix * theirs).sum(1) <= tuning.CLASH)).sum() >= 2)


def is_piece(matrix: Floats, others: Iterable[Floats]) -> bool:
    """Of any of the others."""
    core = strong_core(matrix)
    return any(resemblance(core, other) >= tuning.SAME_PIECE for other in others)


def cosine(matrix: Floats, other: Floats) -> float:
    """Of the two centred matrices, at their best offset and strand."""
    return best_cosines(matrix, other).whole


def resemblance(matrix: Floats, other: Floats) -> float:
    """The best cosine of `matrix` and the part of `other` that it lies on, on either strand.

    It is near 1 for a piece, a shift or the reverse complement of `other`.
    """
    return best_cosines(matrix, other).covered
