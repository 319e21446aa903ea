"""Compares a motif with every motif of a library, at every offset and on both strands.

The score is the cosine of the two centred matrices, so informative positions that overhang lower
it. The p-value follows the idea of Tomtom: the chance of a fit this close if the known motif's
positions were drawn at random from the library, times the number of alignments.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.matrices import reverse_complement
from mces.io.motifs.reading import StoredMotif
from mces.motif import KnownMatch

MOST_MATCHES = 5
LEAST_SIMILARITY = 0.7
MOST_PVALUE = 0.01
# A match must be better than these limits in one way or the other.
FAIR_SIMILARITY = 0.75
FAIR_PVALUE = 0.001
_MOST_TESTED = 40
# A family's members are about equally similar. These break such ties, in units of similarity:
_TENFOLD_PVALUE = 0.005  # for the longer fit
_RARE_TAXON = 0.05  # for the name that most users know, as Sox17 and not the fly's D
_USUAL_TAXA = ("vertebrates", "plants", "")
_STEPS = 100  # of the distance between two positions, whose greatest is √2
_AMPLE_POSITIONS = 2000


class Library:
    def __init__(self, motifs: Sequence[StoredMotif]) -> None:
        self._motifs = motifs
        self._positions = np.vstack([motif.matrix for motif in motifs])
        self._widths = np.array([len(motif.matrix) for motif in motifs])
        firsts = np.cumsum(self._widths) - self._widths
        self._owners = np.repeat(np.arange(len(motifs)), self._widths)
        self._ranks = np.arange(len(self._positions)) - firsts[self._owners]
        self._squares = np.add.reduceat(((self._positions - 0.25) ** 2).sum(1), firsts)
        # A small library shows how sharp positions are, but not which letters they favour.
        few = len(self._positions) < _AMPLE_POSITIONS
        orders = itertools.permutations(range(4)) if few else [(0, 1, 2, 3), (3, 2, 1, 0)]
        thinned = self._positions[:: 1 + len(self._positions) // (10 * _AMPLE_POSITIONS)]
        self._pool = np.vstack([thinned[:, order] for order in orders])

    def matches(self, matrix: Floats, both_strands: bool) -> tuple[KnownMatch, ...]:
        """The best first."""
        strands = [matrix, reverse_complement(matrix)][: 1 + both_strands]
        alignments = self._widths + len(matrix) - 1
        firsts = np.cumsum(alignments) - alignments
        products = np.array([self._products(own, firsts, alignments.sum()) for own in strands])
        norms = np.sqrt(self._squares * ((matrix - 0.25) ** 2).sum()) + 1e-9
        similarities = (np.maximum.reduceat(products.max(0), firsts) / norms).round(3)
        tested = np.argsort(-similarities, kind="stable")[:_MOST_TESTED]
        tested = tested[similarities[tested] >= LEAST_SIMILARITY]
        chances = [self._distance_chances(position) for position in matrix] if len(tested) else []
        found = []
        for number in tested.tolist():
            own = products[:, firsts[number] : firsts[number] + alignments[number]].round(9)
            is_reverse, place = divmod(int(own.argmax()), own.shape[1])
            known = self._motifs[number]
            # Where the known motif, on the motif's strand, starts in the motif.
            offset = place + 1 - len(known.matrix) if is_reverse else len(matrix) - 1 - place
            aligned = reverse_complement(known.matrix) if is_reverse else known.matrix
            pvalue = min(1.0, _fit_chance(matrix, aligned, offset, chances) * own.size)
            if pvalue <= (MOST_PVALUE if similarities[number] >= FAIR_SIMILARITY else FAIR_PVALUE):
                found.append(
                    KnownMatch(
                        id=known.id,
                        name=known.name,
                        family=known.family,
                        taxon=known.taxon,
                        similarity=float(similarities[number]),
                        pvalue=float(f"{pvalue:.2e}"),
                        evalue=float(f"{pvalue * len(self._motifs):.2e}"),
                        offset=offset,
                        strand="+-"[is_reverse],
                        matrix=tuple(map(tuple, aligned.round(4).tolist())),
                    )
                )
        return tuple(sorted(found, key=_merit, reverse=True)[:MOST_MATCHES])

    def _products(self, matrix: Floats, firsts: Ints, count: int) -> Floats:
        """With each known motif, as the last position of `matrix` slides from its first on."""
        products = np.zeros(count)
        places = firsts[self._owners] + self._ranks
        for shift, position in enumerate(matrix[::-1] - 0.25):
            products[places + shift] += self._positions @ position
        return products

    def _distance_chances(self, position: Floats) -> Floats:
        return np.bincount(_distances(self._pool, position), minlength=_STEPS + 1) / len(self._pool)


def _merit(match: KnownMatch) -> float:
    handicap = 0 if match.taxon in _USUAL_TAXA else _RARE_TAXON
    return match.similarity - _TENFOLD_PVALUE * math.log10(match.pvalue) - handicap


def _distances(positions: Floats, others: Floats) -> Ints:
    differences = positions - others
    squares = np.einsum("ij,ij->i", differences, differences)
    steps: Ints = np.rint(np.sqrt(squares) * _STEPS / math.sqrt(2)).astype(np.int64)
    return steps


def _fit_chance(matrix: Floats, known: Floats, offset: int, chances: list[Floats]) -> float:
    first, end = max(offset, 0), min(offset + len(known), len(matrix))
    distance = int(_distances(matrix[first:end], known[first - offset : end - offset]).sum())
    sums = np.ones(1)
    for own in chances[first:end]:
        sums = np.convolve(sums, own)[: distance + 1]
    return max(float(sums.sum()), 1e-300)
