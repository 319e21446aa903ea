"""GC content, CpG content and length, as smooth terms for a regression and as strata."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mces.arrays import Floats, Ints

_MOST_PIECES = (12, 6, 6)  # of the curves for GC, CpG and length
_MOST_STRATA = (8, 2, 3)
_LEAST_IN_A_STRATUM = 200


@dataclass(frozen=True)
class Covariates:
    terms: Floats  # a row for each sequence
    strata: Ints

    @classmethod
    def of(cls, base_counts: Ints) -> Self:
        """From each sequence's known bases, G and C, and CpG. More sequences get finer curves."""
        known, strong, cpg = base_counts
        measures = [strong / known, np.sqrt(cpg / known), np.log(known)]
        fineness = len(known) ** 0.5 / 6
        curves = [
            _hats(own, int(np.clip(fineness * most / _MOST_PIECES[0], 1, most)))
            for own, most in zip(measures, _MOST_PIECES, strict=True)
        ]
        gc, cpg, length = (own - own.mean() for own in measures)
        products = [gc * cpg, gc * length, cpg * length, gc * gc * cpg, gc * gc * length]
        terms = np.column_stack([np.ones(len(known)), *curves, *products[: int(fineness)]])

        strata = np.zeros(len(known), np.int64)
        room = len(known) // _LEAST_IN_A_STRATUM
        for place in (2, 0, 1):
            edges = _quantiles(measures[place], int(np.clip(room, 1, _MOST_STRATA[place])))[1:-1]
            strata = strata * (len(edges) + 1) + np.searchsorted(edges, measures[place], "right")
            room //= len(edges) + 1
        return cls(terms, strata)

    def basis(self, rows: Ints | slice = slice(None), weights: Floats | None = None) -> Floats:
        """Columns that span the terms on those rows, and are orthonormal under the weights."""
        terms = self.terms[rows]
        weighted = terms if weights is None else terms * weights[:, None]
        values, vectors = np.linalg.eigh(terms.T @ weighted)
        kept = values > 1e-11 * values[-1]
        basis: Floats = terms @ (vectors[:, kept] / np.sqrt(values[kept]))
        return basis


def explained_by_length(lengths: Ints, members: Floats) -> Floats:
    """For each column of flags, the part of its variance that a curve of the length explains."""
    pieces = int(np.clip(len(lengths) // 30, 1, _MOST_PIECES[2]))
    basis = Covariates(_hats(np.log(lengths), pieces), lengths).basis()
    centred = members - members.mean(0)
    shares: Floats = ((basis.T @ centred) ** 2).sum(0) / np.maximum((centred**2).sum(0), 1e-9)
    return shares


def _quantiles(values: Floats, pieces: int) -> Floats:
    return np.unique(np.quantile(values, np.linspace(0, 1, pieces + 1), method="nearest"))


def _hats(values: Floats, pieces: int) -> Floats:
    """A basis of the broken lines that bend at quantiles. The tails get knots of their own."""
    knots = _quantiles(values, pieces)
    if pieces > 4:
        knots = np.union1d(knots, np.quantile(values, [0.02, 0.98], method="nearest"))
    return np.column_stack([np.interp(values, knots, peak) for peak in np.eye(len(knots))])
