"""Groups similar motifs under their best member.

The similarity is that of `matching`: the cosine of two centred matrices at their best offset and
strand. Cells are whole numbers here, so that products are exact and BLAS cannot change a group.
"""

from collections.abc import Sequence

import numpy as np

from mces.arrays import Flags, Floats, Ints, distinct
from mces.core.matrices import reverse_complement

GROUP_SIMILARITY = 0.75
_STEPS = 200  # in a probability of 1; float32 then holds the product of the widest matrices
_WIDTHS = np.array([8, 12, 18, 32])  # matrices are padded to the next of these


class Shapes:
    """Matrices that one motif after another is compared with."""

    def __init__(self, matrices: Sequence[Floats], both_strands: bool) -> None:
        self._both_strands = both_strands
        self._norms = np.empty(len(matrices))
        self._shelves: list[tuple[Ints, Floats]] = []
        shelves = np.searchsorted(_WIDTHS, [len(matrix) for matrix in matrices])
        for shelf in distinct(shelves):
            rows = np.flatnonzero(shelves == shelf)
            padded = np.full((len(rows), max(len(matrices[row]) for row in rows.tolist()), 4), 0.25)
            for own, row in zip(padded, rows.tolist(), strict=True):
                own[: len(matrices[row])] = matrices[row]
            cells = _centred(padded).reshape(len(rows), -1)
            self._norms[rows] = np.sqrt((cells**2).sum(1))
            self._shelves.append((rows, cells))

    def similarities(self, matrix: Floats, among: Flags | None = None) -> Floats:
        """To each matrix. With `among`, a flag for each, the others get 0."""
        centred = _centred(matrix)
        products = np.zeros(len(self._norms))
        for rows, cells in self._shelves:
            wanted = slice(None) if among is None else among[rows].nonzero()[0]
            if len(chosen := rows[wanted]):
                shifted = self._at_every_offset(centred, cells.shape[1] // 4)
                products[chosen] = (shifted @ cells[wanted].T).max(0)
        norm = float((centred**2).sum()) ** 0.5
        cosines: Floats = products / np.maximum(self._norms * norm, 1)
        return cosines

    def _at_every_offset(self, centred: Floats, width: int) -> Floats:
        """A row for each way to lay the matrix over `width` positions."""
        margin = np.zeros((width - 1, 4), np.float32)
        strands = [margin, centred, margin]
        if self._both_strands:
            strands += [reverse_complement(centred), margin]
        line = np.concatenate(strands)
        return np.ndarray((len(line) - width + 1, 4 * width), np.float32, line, 0, (16, 4)).copy()


def group_similar(
    matrices: Sequence[Floats], both_strands: bool, least: float = GROUP_SIMILARITY
) -> Ints:
    """For each of the matrices, which come best first, the number of its group's first.

    A matrix joins the first group whose first member it resembles, or else starts one.

    >>> words = [np.eye(4)[[3, 2, 0, 1, 3, 1, 0]], np.eye(4)[[2, 0, 3, 0, 0]]]
    >>> group_similar([*words, reverse_complement(words[0])[1:]], True).tolist()
    [0, 1, 0]
    """
    shapes = Shapes(matrices, both_strands)
    leaders = np.full(len(matrices), -1)
    for number, matrix in enumerate(matrices):
        if leaders[number] < 0:
            leaders[number] = number
            leaders[shapes.similarities(matrix, leaders < 0) >= least] = number
    return leaders


def _centred(matrix: Floats) -> Floats:
    return np.rint((matrix - 0.25) * _STEPS).astype(np.float32)
