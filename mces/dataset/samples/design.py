"""What each distinct sequence says about each sample."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mces.arrays import Flags, Floats, Ints
from mces.dataset.samples.columns import Values
from mces.dataset.samples.pool import UNUSABLE

Kind = Literal["labels", "values", "counts", "signed"]

_BINS = (2, 7)
_LEAST_IN_A_BIN = 100
_OUTSTANDING = 0.2  # of the regions, when values must stand in for labels


@dataclass(frozen=True)
class Design:
    """`table` has a row for each sequence of the pool, and a column for each sample.

    For labels it holds 1 where the sample has the sequence. Otherwise it holds how far the sample
    stands out from the others there, or NaN.
    """

    kind: Kind
    names: list[str]
    table: Floats

    @classmethod
    def of_members(cls, names: list[str], members: Sequence[Ints], sequences: int) -> "Design":
        """Duplicates within a sample count once."""
        table = np.zeros((sequences, len(names)))
        for column, own in enumerate(members):
            table[own[own != UNUSABLE], column] = 1
        return cls("labels", names, table)

    @classmethod
    def of_values(cls, values: Values, numbers: Ints, sequences: int) -> "Design":
        """`numbers` are the sequences of the rows. Duplicates get the mean of their values."""
        rows = numbers != UNUSABLE
        table = np.column_stack(
            [_means(own[rows], numbers[rows], sequences) for own in values.table.T]
        )
        if len(values.names) == 1:
            return cls("signed", values.names, table)
        table[(~np.isnan(table)).sum(1) < 2] = np.nan
        if values.are_counts:
            return cls("counts", values.names, _beyond_expected(table))
        return cls("values", values.names, _beyond_others(table))

    @property
    def holds(self) -> Flags:
        """Which sequences count for each sample."""
        holds: Flags = self.table > 0 if self.kind == "labels" else ~np.isnan(self.table)
        return holds

    def merged(self, numbers: Ints, sequences: int) -> "Design":
        """For labels, once each sequence has become the one that `numbers` gives."""
        return Design.of_members(self.names, [numbers[own] for own in self.holds.T], sequences)

    def binned(self) -> "Design":
        """A signed column as labels: bins of about equal size, from its low end to its high."""
        rows = np.flatnonzero(self.holds[:, 0])
        values = self.table[rows, 0]
        count = int(np.clip(len(rows) // _LEAST_IN_A_BIN, *_BINS))
        edges = np.quantile(values, np.arange(1, count) / count, method="nearest")
        # A value that many regions share, as 0 can be, gets a bin of its own.
        tied = [edge for edge, following in itertools.pairwise(edges) if edge == following]
        bins = np.searchsorted(edges, values) + np.searchsorted(tied, values, "right")
        if bins.min() == bins.max():
            bins = values == values.max()
        members = [np.flatnonzero(bins == own) for own in np.unique(bins)]
        names = [_span(values[own].min(), values[own].max()) for own in members]
        return Design.of_members(names, [rows[own] for own in members], len(self.table))

    def extremes(self) -> "Design":
        """As labels: the regions in which each sample stands out, or a signed column's two ends."""
        if self.kind == "labels":
            return self
        names, table = self.names, self.table
        if self.kind == "signed":
            names, table = [f"{names[0]} high", f"{names[0]} low"], np.hstack([table, -table])
        cuts = np.nanquantile(table, 1 - _OUTSTANDING, axis=0)
        is_high = (table >= cuts) & (table > np.nanmin(table, 0))
        return replace(self, kind="labels", names=names, table=is_high.astype(float))


def _means(values: Floats, numbers: Ints, sequences: int) -> Floats:
    present = ~np.isnan(values)
    sums = np.bincount(numbers[present], values[present], sequences)
    return _ratio(sums, np.bincount(numbers[present], minlength=sequences))


def _beyond_others(table: Floats) -> Floats:
    """Each value less the mean of the other samples', once every column's own mean is gone."""
    present = ~np.isnan(table)
    centred = table - _ratio(np.nansum(table, 0), present.sum(0))
    others = np.nansum(centred, 1, keepdims=True) - centred
    return centred - _ratio(others, present.sum(1, keepdims=True) - 1)


def _beyond_expected(counts: Floats) -> Floats:
    """Each count over its sample's share of the region's reads, less 1.

    Unlike a logarithm's, its mean is 0 at any depth, in weak regions as in strong ones.
    """
    present = ~np.isnan(counts)
    depths = np.nan_to_num(_ratio(np.nansum(counts, 0), present.sum(0)))
    rates = _ratio(np.nansum(counts, 1), (present * depths).sum(1))
    return _ratio(counts, rates[:, None] * depths) - 1


def _ratio(dividends: Floats | Ints, divisors: Floats | Ints) -> Floats:
    """NaN where there is nothing to divide by."""
    ratios: Floats = dividends / np.where(divisors > 0, divisors, np.nan)
    return ratios


def _span(low: float, high: float) -> str:
    return f"[{low:.3g}, {high:.3g}]"
