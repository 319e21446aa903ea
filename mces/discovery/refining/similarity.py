"""How alike two matrices are."""

from collections.abc import Iterable

from mces.arrays import Floats
from mces.core.matrices import strong_core
from mces.discovery.refining import tuning
from mces.kernels.refining import best_cosines


def is_variant(matrix: Floats, earlier: Floats) -> bool:
    """Whether `matrix` is `earlier` again, or a piece, a shift or the other strand of it."""
    return cosine(matrix, earlier) >= tuning.SAME_WHOLE or is_piece(matrix, [earlier])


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
