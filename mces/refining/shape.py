"""Decides which columns belong to a motif, and whether it is a palindrome or a simple repeat."""

import numpy as np

from mces.arrays import Floats
from mces.matrices import information, reverse_complement, to_probabilities

FLANK = 16  # how far a motif looks for a further part, beyond a spacer
WIDTHS = (6, 30)
COLUMN_BITS = 0.06  # what a column must carry to be worth its place
COLUMN_CHANCE = 4.0  # nats over all sites that a column of noise seldom reaches
REPEAT_SHARE = 0.85


def choose_columns(counts: Floats, background: Floats, length: int | None) -> slice:
    """The best run of columns in the counts of a motif with its flanks.

    Columns are compared with the composition of the flanks, not of the whole set: a motif that
    lies in GC-rich sequences would otherwise grow without end.
    """
    flanks = np.vstack([counts[: FLANK // 2], counts[-FLANK // 2 :]]).sum(0)
    local = to_probabilities(flanks, background, 100)
    sites = counts.sum(1)
    gains = sites * information(to_probabilities(counts, local), local) * np.log(2)
    costs = np.maximum(COLUMN_BITS * np.log(2) * sites.max(), COLUMN_CHANCE)
    sums = np.concatenate([[0], np.cumsum(gains - costs)])
    widths = np.arange(len(sums)) - np.arange(len(sums))[:, None]
    narrowest, widest = (length, length) if length else WIDTHS
    allowed = (widths >= narrowest) & (widths <= widest)
    first, end = divmod(int(np.where(allowed, sums - sums[:, None], -np.inf).argmax()), len(sums))
    return slice(first, end)


def mirror_axis(matrix: Floats) -> tuple[int, float]:
    """The offset at which the reverse complement lies best on the matrix, and their cosine."""
    centred = matrix - 0.25
    products = np.correlate(centred.ravel(), reverse_complement(centred).ravel(), "full")[3::4]
    best = int(products.argmax())
    return best - len(matrix) + 1, float(products[best] / max((centred**2).sum(), 1e-12))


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


def is_simple_repeat(matrix: Floats) -> bool:
    """Whether a unit of up to four letters, three times over or more, explains the matrix."""
    centred = matrix - 0.25
    bits = information(matrix, np.full(4, 0.25))
    # Weak flanks count for little, or they would hide a repeat's core.
    weights = bits / max(bits.max(), 1e-12)
    total = (weights[:, None] * centred**2).sum()
    for period in range(1, min(4, len(matrix) // 3) + 1):
        phases = [(centred[at::period], weights[at::period]) for at in range(period)]
        explained = sum(((w @ rows) ** 2).sum() / max(w.sum(), 1e-12) for rows, w in phases)
        if explained >= REPEAT_SHARE * total and (weights > 0.25).sum() >= 3 * period:
            return True
    return False
