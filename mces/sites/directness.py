"""The two signs that a motif is the factor's own: sites at the summit, and in strong peaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Ints
from mces.dataset.blocks import Block
from mces.sites.patterns import Pattern
from mces.sites.positions import PositionBins
from mces.stats.centrality import Centrality, centrality, tally_centrality
from mces.stats.duplicates import duplicate_keys, first_of_each, within_fraction
from mces.stats.enrichment import best_rows
from mces.stats.strength import log10_strength_pvalue, quantile_count, quantiles_of

# The tests take about so many sequences with a site. More would only add zeros to a p-value.
MOST_HOLDERS = 20_000
_HOLDER = np.dtype(
    [
        ("key", np.uint64),
        *((name, np.int32) for name in ("record", "distance", "lowest", "highest")),
        ("quantile", np.uint8),
    ]
)
Holders = np.ndarray[tuple[int], np.dtype[np.void]]


class _BlockSigns(NamedTuple):
    holders: list[Holders]  # for each pattern
    by_quantile: Ints  # the sequences, their bases, and then each pattern's holders


@dataclass(frozen=True)
class _Reader:
    patterns: Sequence[Pattern]
    fractions: Sequence[float]  # of each one's holders that are tested
    both_strands: bool
    bins: PositionBins
    peaks: int
    quantiles: Bytes | None  # for each record, or None to go by their order

    def __call__(self, block: Block) -> _BlockSigns | None:
        if not block.is_test:
            return None
        sequences, lengths = block.sequences, block.sequences.lengths
        records = block.first + np.arange(len(sequences))
        quantiles = (
            quantiles_of(records, self.peaks) if self.quantiles is None else self.quantiles[records]
        )
        count = quantile_count(self.peaks)
        sums = [np.bincount(quantiles, weights, count) for weights in (None, lengths)]
        summits = self.bins.summits(block.first, lengths)
        keys = duplicate_keys(sequences, self.both_strands)
        holders = []
        for pattern, fraction in zip(self.patterns, self.fractions, strict=True):
            width = len(pattern.weights)
            hits = kernels.find_hits(
                sequences.text,
                sequences.starts,
                pattern.weights,
                pattern.threshold,
                self.both_strands,
            )
            starts = hits.positions - sequences.starts[hits.sequences]
            best = best_rows(hits, keys[hits.sequences] + starts.astype(np.uint64))
            sums.append(np.bincount(quantiles[hits.sequences[best]], None, count))
            best = best[within_fraction(keys[hits.sequences[best]], fraction)]
            rows, table = hits.sequences[best], np.empty(len(best), _HOLDER)
            table["key"], table["record"] = keys[rows], records[rows]
            table["lowest"] = width // 2 - summits[rows]
            table["distance"] = table["lowest"] + starts[best]
            table["highest"] = table["lowest"] + lengths[rows] - width
            table["quantile"] = quantiles[rows]
            holders.append(table)
        return _BlockSigns(holders, np.array(sums, np.int64))


class Directness:
    """Goes along with the scanning job. Duplicates count once in its tests."""

    def __init__(
        self,
        patterns: Sequence[Pattern],
        expected_holders: Sequence[float],
        both_strands: bool,
        bins: PositionBins,
        peaks: int,
        ranks: Ints | None,
    ) -> None:
        fractions = [min(1, MOST_HOLDERS / max(holders, 1)) for holders in expected_holders]
        quantiles = None if ranks is None else quantiles_of(ranks, peaks)
        self.of_block = _Reader(patterns, fractions, both_strands, bins, peaks, quantiles)
        self.by_quantile = np.zeros((2 + len(patterns), quantile_count(peaks)), np.int64)
        self._holders: list[list[Holders]] = [[np.empty(0, _HOLDER)] for _ in patterns]

    def add(self, signs: _BlockSigns | None, /) -> None:
        if signs:
            self.by_quantile += signs.by_quantile
            for held, table in zip(self._holders, signs.holders, strict=True):
                held.append(table)

    def centrality(self, pattern: int) -> Centrality | None:
        table = self._distinct(pattern)
        return centrality(tally_centrality(table["distance"], table["lowest"], table["highest"]))

    def log10_strength_pvalue(self, pattern: int) -> float | None:
        peaks, bases = self.by_quantile[:2]
        holders = np.bincount(self._distinct(pattern)["quantile"], None, len(peaks))
        return log10_strength_pvalue(holders, peaks, bases)

    def _distinct(self, pattern: int) -> Holders:
        table = np.concatenate(self._holders[pattern])
        return table[first_of_each(table["key"], table["record"])]
