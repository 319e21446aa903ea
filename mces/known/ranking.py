"""Tests every matrix of a library on the sample, at the threshold that suits it best."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mces.arrays import Flags, Floats, Ints
from mces.core.sequences import Sequences
from mces.kernels.library import LEVELS, SUMMANDS
from mces.sites.census import SetCensus
from mces.sites.library import (
    LEVELS_IN_A_BIT,
    BestSites,
    Panel,
    batches,
    best_sites,
    best_sites_of,
    turns_of,
)
from mces.stats.balance import (
    WEIGHTS,
    Comparison,
    Table,
    effective_tries,
    log10_normal_tail,
    threshold_angles,
)
from mces.stats.centrality import REACHES, central_chances

_LOWEST_LEVEL = 2 * LEVELS_IN_A_BIT
_HIGHEST_CONTROL_RATE = 0.0015  # sites in a base pair
_FEWEST_HOLDERS = 5  # fewer could not be significant
_INTERVAL_SCORE = 1.96


class Ranking(NamedTuple):
    """Arrays with an entry for each matrix."""

    levels: Ints  # of its threshold
    z_scores: Floats  # there
    log10_pvalues: Floats  # for the best of the thresholds
    enrichments: Floats  # with the two ends of the interval
    holders: Ints  # in the whole test set and the whole control
    centrality: Ints  # tallies


class Ranker:
    """One scan serves the test, which sees `comparison`, and the counts, which see `samples`."""

    def __init__(
        self,
        panel: Panel,
        comparison: Comparison,
        samples: tuple[Sequences, Sequences],
        censuses: Sequence[SetCensus],
        both_strands: bool,
    ) -> None:
        self._panel, self._censuses, self._both_strands = panel, censuses, both_strands
        self._baseline = comparison.baseline
        self._sequences = comparison.sequences
        if comparison.is_cut or comparison.baseline:
            self._sequences = Sequences.join([*samples, comparison.sequences])
        weights, tests = comparison.weights(), len(samples[0])
        self._turns = turns_of(self._sequences.part(0, tests))  # only centrality needs places
        self._totals = weights.sum(0, dtype=np.int64)
        self._summands = np.zeros((len(self._sequences), SUMMANDS), np.int32)
        self._summands[-len(weights) :, :WEIGHTS] = weights
        self._summands[:tests, WEIGHTS] = censuses[0].copies
        self._summands[tests : tests + len(samples[1]), WEIGHTS + 1] = censuses[1].copies
        self._finer = None
        if comparison.finer is not None:
            self._finer = np.zeros_like(self._summands)
            self._finer[-len(weights) :, :WEIGHTS] = comparison.weights(comparison.finer)
        length = comparison.sequences.bases / len(comparison.sequences)
        self._most_controls = -np.expm1(-_HIGHEST_CONTROL_RATE * length)
        self._summits = censuses[0].summits
        shapes, self._shapes = np.unique(
            (samples[0].lengths << 32) + self._summits % (1 << 32),
            return_index=True,
            return_inverse=True,
        )[1:]
        self._shape_lengths, self._shape_summits = samples[0].lengths[shapes], self._summits[shapes]

    def rank(
        self, spread: Callable[[Callable[[Ints], Ranking], list[Ints]], Iterable[Ranking]] = map
    ) -> Ranking:
        """`spread` maps a function over batches of matrices, perhaps on threads."""
        parts = batches(self._panel, len(self._sequences))
        order = np.argsort(np.concatenate(parts))
        columns = zip(*spread(self._rank_batch, parts), strict=True)
        return Ranking(*(np.concatenate(column)[order] for column in columns))

    def _rank_batch(self, matrices: Ints) -> Ranking:
        found = best_sites_of(
            self._sequences, self._turns, self._panel, matrices, self._both_strands
        )
        sums = found.sums_by_level(self._summands)
        table = Table.of(sums, self._totals)
        scores, tried = table.z_scores(), self._levels_to_try(table)
        if self._finer is not None:
            finer = found.sums_by_level(self._finer)
            scores = np.minimum(scores, Table.of(finer, finer[0, 0]).z_scores())
        if self._baseline:
            scores = np.minimum(scores, self._beyond_baseline(table, self._baseline, matrices))
        # Of levels that hold the same sequences, the highest says most about them.
        levels = LEVELS - 1 - np.where(tried, scores.round(6), -np.inf)[:, ::-1].argmax(1)
        chosen = np.arange(len(matrices)), levels
        holders = table.test_holders + table.control_holders
        angles = threshold_angles(holders, table.tests + table.controls, tried)
        best = scores[chosen].round(6)
        tails = np.array([log10_normal_tail(score) if score > 0 else 0 for score in best.tolist()])
        ratio, error = Table(*(cells[chosen] for cells in table)).log_ratio()
        # The interval is to hold at all the thresholds at once, and so at the chosen one.
        tries = effective_tries(np.full(len(matrices), _INTERVAL_SCORE + 0.6), angles)
        margin = error * np.sqrt(_INTERVAL_SCORE**2 + 2 * np.log(tries))
        others = np.column_stack([own.other_holders[matrices, levels] for own in self._censuses])
        return Ranking(
            levels,
            best,
            np.minimum(tails + np.log10(effective_tries(best, angles)), 0),
            np.exp(np.column_stack([ratio, ratio - margin, ratio + margin])),
            sums[chosen][:, WEIGHTS : WEIGHTS + 2] + others,
            self._tally_centrality(found, levels),
        )

    def _levels_to_try(self, table: Table) -> Flags:
        """Those that some sequences reach, and few controls. A weak matrix gets its best one."""
        levels = np.arange(LEVELS)
        reached = table.test_holders + table.control_holders >= _FEWEST_HOLDERS - 0.01
        highest = np.where(reached, levels, 1).max(1, keepdims=True).clip(1)
        is_rare = table.control_holders <= self._most_controls * table.controls
        tried: Flags = reached & is_rare & (levels >= _LOWEST_LEVEL) | (levels == highest)
        return tried

    def _beyond_baseline(self, table: Table, baseline: Comparison, matrices: Ints) -> Floats:
        """Scores for the test set's outdoing its shuffles by more than the control does."""
        weights = baseline.weights()
        summands = np.pad(weights, ((0, 0), (0, SUMMANDS - WEIGHTS)))
        part = self._panel.take(matrices)  # already in the order in which it is scanned
        scans = best_sites(baseline.sequences, part, self._both_strands)
        sums = np.concatenate([found.sums_by_level(summands) for found in scans])
        theirs, their_variance = Table.of(sums, weights.sum(0, dtype=np.int64)).difference()
        ours, our_variance = table.difference()
        scores: Floats = (ours - theirs) / np.sqrt(our_variance + their_variance)
        return scores

    def _tally_centrality(self, found: BestSites, levels: Ints) -> Ints:
        count, shapes, columns = len(levels), len(self._shape_lengths), len(REACHES) + 1
        widths, tests = self._panel.widths[found.matrices], len(self._summits)
        cells = np.flatnonzero(found.steps[:, :tests] >= found.least_steps(levels))
        rows, holders = np.divmod(cells, tests)
        middles = (found.places[rows, holders] >> 1) + widths[rows] // 2
        reaches = np.searchsorted(REACHES, np.abs(middles - self._summits[holders]))
        tallies = np.empty((count, 2, columns), np.int64)
        observed = np.bincount(rows * columns + reaches, minlength=count * columns)
        tallies[:, 0] = observed.reshape(count, columns).cumsum(1)
        by_shape = np.bincount(rows * shapes + self._shapes[holders], minlength=count * shapes)
        for width in set(widths.tolist()):
            lowest = width // 2 - self._shape_summits
            chances = central_chances(lowest, lowest + self._shape_lengths - width)
            own = by_shape.reshape(count, shapes)[widths == width]
            tallies[widths == width, 1] = own.astype(float) @ chances  # exact, and by BLAS
        return tallies
