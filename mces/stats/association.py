"""Tests whether a motif's sites go with a sample, beyond what the covariates explain.

Both the sites and the sample's response are regressed on the covariates, and the statistic is
the sum of the products of their residuals. It stays unbiased if either regression is right.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mces.arrays import Floats, Ints
from mces.stats.covariates import Covariates

# A response that the covariates explain but for this part of its variance has nothing to test.
_NEGLIGIBLE = 1e-9
# On the variance. An exact test would err in just 5% of runs, and any flaw would take it beyond.
_MARGIN = 1.05


@dataclass(frozen=True)
class Response:
    """Tables with a row for each distinct sequence, and a column for each sample."""

    residuals: Floats  # summed over the records that have that sequence
    weights: Floats  # how many records with a value have it: one column, or one for each sample
    members: Floats | None = None  # for labels: the residuals of the sample's own records

    @classmethod
    def of_labels(cls, counts: Floats, covariates: Covariates) -> "Response":
        """`counts` says how many times each sample holds each sequence."""
        weights = counts.sum(1)
        basis = covariates.basis(weights=weights)
        expected = basis @ (basis.T @ counts)
        residuals = _unless_explained(counts - weights[:, None] * expected, counts)
        return cls(residuals, weights[:, None], counts * (1 - expected))

    @classmethod
    def of_values(cls, values: Floats, covariates: Covariates) -> "Response":
        """NaN is a missing value."""
        is_present = ~np.isnan(values)
        residuals, whole = np.zeros_like(values), covariates.basis()
        for column, present in enumerate(is_present.T):
            rows = np.flatnonzero(present)
            basis = whole if present.all() else covariates.basis(rows)
            own = values[rows, column]
            residuals[rows, column] = own - basis @ (basis.T @ own)
        return cls(_unless_explained(residuals, np.nan_to_num(values)), is_present.astype(float))

    @classmethod
    def of(cls, table: Floats, are_labels: bool, covariates: Covariates) -> "Response":
        return (cls.of_labels if are_labels else cls.of_values)(table, covariates)


def _unless_explained(residuals: Floats, response: Floats) -> Floats:
    left: Floats = residuals * ((residuals**2).sum(0) > _NEGLIGIBLE * (response**2).sum(0))
    return left


class Association:
    """The test of one response, for any number of motifs."""

    def __init__(self, response: Response, covariates: Covariates, loci: Ints) -> None:
        self._response = response
        self._basis = covariates.basis()
        self._split = _Split(loci)
        self._squares = self._split.squares(response.residuals, averaged=False)
        self._strata = _indicators(self._split.strata(covariates.strata))
        self._stratum_squares = (self._strata @ self._squares) / self._strata.sum(1)[:, None]
        # What the regressions use up, which matters for a few dozen sequences.
        self._inflation = _MARGIN * len(loci) / max(len(loci) - self._basis.shape[1], 1)

    def test(self, sites: Floats) -> tuple[Floats, Floats]:
        """The effect and z for each motif and sample. `sites` has a column for each motif."""
        response = self._response
        surplus = sites - self._basis @ (self._basis.T @ sites)
        surplus[np.abs(surplus) < 1e-9] = 0
        statistic = surplus.T @ response.residuals
        squares = self._split.squares(surplus, averaged=True)
        expected = (self._strata @ squares).T @ self._stratum_squares
        observed = squares.T @ self._squares
        # The first variance alone overstates a gain of rare sites, and the second a loss. In this
        # mixture their errors cancel, as in Bernstein's inequality.
        variance = (2 * expected + observed) / 3 * self._inflation
        z = statistic / np.sqrt(np.maximum(variance, 1e-300))
        if response.members is None:
            return statistic / np.maximum((surplus**2).T @ response.weights, 1e-9), z
        own = sites.T @ response.members
        own += np.maximum(0, -np.minimum(own, own - statistic))  # a linear fit can pass 0
        return np.log2((own + 0.5) / (own - statistic + 0.5)), z


class _Split:
    """Splits the statistic into independent terms: one for each locus, and for a locus of several
    sequences, one for how each departs from their mean."""

    def __init__(self, loci: Ints) -> None:
        self._loci = loci
        self._summing = _indicators(loci)
        self._sizes = np.bincount(loci)
        self._shared = np.flatnonzero(self._sizes[loci] > 1)

    def squares(self, values: Floats, *, averaged: bool) -> Floats:
        """A locus's term is the mean of one factor times the sum of the other."""
        if not len(self._shared):
            return values**2
        sums = self._summing @ values
        means = sums / self._sizes[:, None]
        loci = self._loci[self._shared]
        departures = (values[self._shared] - means[loci]) ** 2
        if not averaged:
            departures *= (self._sizes / np.maximum(self._sizes - 1, 1))[loci, None]
        return np.vstack([(means if averaged else sums) ** 2, departures])

    def strata(self, strata: Ints) -> Ints:
        """The terms' strata, from those of the sequences. The two kinds of term never mix."""
        if not len(self._shared):
            return strata
        _, firsts = np.unique(self._loci, return_index=True)
        return np.concatenate(
            [3 * strata[firsts] + (self._sizes > 1), 3 * strata[self._shared] + 2]
        )


def _indicators(classes: Ints) -> sparse.csr_array:
    """A row for each class that occurs, with a 1 for each of its members."""
    _, rows = np.unique(classes, return_inverse=True)
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
