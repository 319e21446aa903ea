"""Arithmetic on motif matrices: a row for each position, and a column for A, C, G and T."""

import numpy as np

from mces.arrays import Floats
from mces.core.sequences import BASES

_IUPAC = dict(
    zip(("AC", "AG", "AT", "CG", "CT", "GT", "ACG", "ACT", "AGT", "CGT"), "MRWSYKVHDB", strict=True)
)
UNIFORM = np.full(4, 0.25)


def to_probabilities(counts: Floats, background: Floats, pseudocount: float = 1) -> Floats:
    padded = counts + pseudocount * background
    probabilities: Floats = padded / padded.sum(-1, keepdims=True)
    return probabilities


def smoothed(matrix: Floats, background: Floats, part: float) -> Floats:
    """With that part of each position given to the background."""
    return (1 - part) * matrix + part * background


def information(matrix: Floats, background: Floats) -> Floats:
    """Each position's relative entropy, in bits."""
    bits: Floats = (matrix * np.log2(np.maximum(matrix, 1e-12) / background)).sum(-1)
    return bits


def reverse_complement(matrix: Floats) -> Floats:
    return matrix[::-1, ::-1]


def resized(matrix: Floats, first: int, end: int, background: Floats) -> Floats:
    """Positions `first` to `end`, with background where they lie outside the matrix."""
    margin = np.tile(background, (max(-first, end - len(matrix), 0), 1))
    return np.vstack([margin, matrix, margin])[first + len(margin) : end + len(margin)]


def strong_core(matrix: Floats) -> Floats:
    """The matrix less the flanks that have under a quarter of its best position's information."""
    bits = information(matrix, UNIFORM)
    strong = np.flatnonzero(bits >= min(bits.max() / 4, bits.max()))
    return matrix[strong[0] : strong[-1] + 1]


def consensus(matrix: Floats) -> str:
    """IUPAC letters, by the rules of Cavener (1987), with three-letter codes for an absent base.

    >>> consensus(np.array([[0.7, 0.1, 0.1, 0.1], [0.45, 0, 0.45, 0.1], [0.3, 0.3, 0.2, 0.2]]))
    'ARN'
    """
    return "".join(map(_iupac_letter, matrix))


def _iupac_letter(position: Floats) -> str:
    order = np.argsort(-position, kind="stable")
    first, second, _, last = position[order]
    if first > 0.5 and first > 2 * second:
        return BASES[int(order[0])]
    kept = 2 if first + second > 0.75 else 3 if last < 0.05 else 4
    return _IUPAC.get("".join(BASES[int(code)] for code in sorted(order[:kept])), "N")
