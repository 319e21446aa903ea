"""The log-rank test of `enrichment.py` on sets of any size, from tables of a fixed size.

Mappers note the level of each sequence's best site. Reducers drop duplicates, and count the
sequences and their windows by set, stratum and level.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Floats, Ints, Words
from mces.core.sequences import Sequences
from mces.dataset.blocks import Block
from mces.stats import composition
from mces.stats.duplicates import duplicate_keys, first_of_each
from mces.stats.enrichment import (
    SITE_FRACTION,
    best_rows,
    central_bonus,
    lowest_site_score,
    site_weights,
    tail,
)
from mces.stats.local_shuffle import shuffled_locally
from mces.stats.sample import Sample, mask_sites

TEST, CONTROL, LOCAL_SHUFFLE = range(3)
_LEVELS = 16  # above them, all sites weigh the same
_LEVEL_NATS = 0.5
_BIAS_UNIT = 256  # a log bias is a whole multiple of 1 / _BIAS_UNIT, so tasks add up exactly
_STRATA = composition.MOST_CLASSES


@dataclass(frozen=True)
class Trial:
    """A matrix to test, and then the motif whose sites are masked for the trials that follow."""

    matrix: Floats
    is_central: bool
    masked: Floats
    threshold: float
    flank: int = 0
    site_fraction: float = SITE_FRACTION


class Rows(NamedTuple):
    """Sequences of one set. `levels` and `biases` have a row for each trial."""

    set: int
    keys: Words
    records: Ints
    strata: Bytes
    known: Ints  # bases
    runs: Ints  # of known bases
    levels: Bytes  # 0 without a site
    biases: Ints  # of those with one


class WholeTest:
    """`local` is the sample against local shuffles, where they are to be tested against too."""

    def __init__(
        self, trials: Sequence[Trial], sample: Sample, local: Sample | None, seed: int
    ) -> None:
        self._trials, self._seed, self._both_strands = trials, seed, sample.both_strands
        self._background, self._edges = sample.background, sample.stratum_edges
        self._chains = sample.stratum_chains
        self._bias = sample.bias_within_strata
        self._local_bias = local.bias_within_strata if local else None
        self._windows = [max(float(sample.windows(len(t.matrix)).mean()), 1) for t in trials]

    def map_block(self, block: Block, partitions: int) -> Iterator[tuple[int, Rows]]:
        sequences = block.sequences
        keys = duplicate_keys(sequences, self._both_strands)
        homes = (keys % np.uint64(partitions)).astype(np.uint16)
        order = np.argsort(homes, kind="stable")
        parts = np.split(order, np.cumsum(np.bincount(homes, minlength=partitions))[:-1])
        strata = np.searchsorted(self._edges, composition.gc_contents(sequences)).astype(np.uint8)
        sets = [(TEST if block.is_test else CONTROL, sequences)]
        if block.is_test and self._local_bias is not None:
            sets.append((LOCAL_SHUFFLE, shuffled_locally(sequences, self._seed)))
        for number, own in sets:
            known, runs = _known_runs(own)
            levels, biases = self._best_sites(own, strata)
            for partition, rows in enumerate(parts):
                records = (block.first + rows).astype(np.int32)
                found = levels[:, rows]
                columns = keys[rows], records, strata[rows], known[rows], runs[rows]
                yield partition, Rows(number, *columns, found, biases[:, :, rows][:, found > 0])

    def _best_sites(self, sequences: Sequences, strata: Bytes) -> tuple[Bytes, Ints]:
        left = Sequences(sequences.text.copy(), sequences.starts)
        chains = [self._bias] if self._local_bias is None else [self._bias, self._local_bias]
        levels = np.zeros((len(self._trials), len(left)), np.uint8)
        biases = np.zeros((len(chains), *levels.shape), np.int16)
        for number, trial in enumerate(self._trials):
            width, floor = len(trial.matrix), self._floor(number)
            hits = self._hits(left, trial.matrix, floor)
            groups = strata[hits.sequences]
            scores = hits.scores - kernels.score_chains(
                left.text, hits.positions, groups, self._chains, width
            )
            if trial.is_central:
                scores += central_bonus(left.starts, hits, width)
            best = best_rows(hits._replace(scores=scores), None)
            rows = hits.sequences[best]
            levels[number, rows] = np.clip((scores[best] - floor) // _LEVEL_NATS + 2, 1, _LEVELS)
            for own, chain in zip(biases, chains, strict=True):
                logs = kernels.score_chains(
                    left.text, hits.positions[best], np.zeros(len(best), np.uint8), chain, width
                )
                own[number, rows] = np.rint(np.clip(logs, -100, 100) * _BIAS_UNIT)
            if number + 1 < len(self._trials):
                sites = self._hits(left, trial.masked, trial.threshold)
                mask_sites(left, sites, len(trial.masked), trial.flank)
        return levels, biases

    def _hits(self, sequences: Sequences, matrix: Floats, threshold: float) -> kernels.Hits:
        weights = np.log(matrix / self._background)
        return kernels.find_hits(
            sequences.text, sequences.starts, weights, threshold, self._both_strands
        )

    def _floor(self, number: int) -> float:
        trial = self._trials[number]
        least = math.log(self._windows[number] * SITE_FRACTION / trial.site_fraction) - 0.5
        return lowest_site_score(trial.matrix, self._background, least)

    def reduce(self, batches: Iterable[Rows]) -> tuple[Ints, Ints]:
        """The records seen of each set, and a table by trial, quantity, set, stratum and level.

        The quantities are the sequences, their windows, and their two log biases.
        """
        held, seen = list(batches), np.zeros(3, np.int64)
        table = np.zeros((len(self._trials), 4, 3, _STRATA * (_LEVELS + 1)), np.int64)
        for number in {rows.set for rows in held}:
            own = [rows for rows in held if rows.set == number]
            keys, records, strata, known, runs, levels = (
                np.concatenate([rows[column] for rows in own], -1) for column in range(1, 7)
            )
            seen[number], kept = len(keys), first_of_each(keys, records)
            biases = np.concatenate([_spread(rows) for rows in own], -1)[:, :, kept]
            for trial, sums in enumerate(table[:, :, number]):
                width = len(self._trials[trial].matrix)
                windows = np.maximum(known[kept] - (width - 1) * runs[kept].astype(np.int64), 0)
                cells = strata[kept].astype(np.int64) * (_LEVELS + 1) + levels[trial, kept]
                for quantity, values in enumerate((None, windows, *biases[:, trial])):
                    sums[quantity] = np.bincount(cells, values, sums.shape[1])
        return seen, table.reshape(*table.shape[:3], _STRATA, _LEVELS + 1)

    def log_rank(self, table: Ints, trial: int, against: int = CONTROL) -> float:
        """-ln p, from the sum of the reducers' tables."""
        counts, windows, biases = table[trial, [0, 1, 1 + against]][:, [TEST, against]]
        # Those that leave at a level are at risk for half of it.
        test, control = (np.cumsum(windows, 2) - windows / 2)[:, :, 1:]
        holders = counts.sum(0)[:, 1:]
        odds = test * np.exp(biases.sum(0)[:, 1:] / _BIAS_UNIT / np.maximum(holders, 1))
        chances = np.clip(odds / np.maximum(odds + control, 1e-9), 1e-9, 1 - 1e-9)
        scores = self._floor(trial) + (np.arange(_LEVELS) - 0.5) * _LEVEL_NATS
        weights = site_weights(scores, self._windows[trial], self._trials[trial].site_fraction)
        seen = holders > 0
        weights = np.broadcast_to(weights, seen.shape)[seen]
        return tail(weights, counts[0, :, 1:][seen], chances[seen], holders[seen])


def _spread(rows: Rows) -> Ints:
    biases = np.zeros((len(rows.biases), *rows.levels.shape), np.int16)
    biases[:, rows.levels > 0] = rows.biases
    return biases


def _known_runs(sequences: Sequences) -> tuple[Ints, Ints]:
    owners, lengths = sequences.known_runs()
    known, runs = (np.bincount(owners, w, len(sequences)) for w in (lengths, None))
    return known.astype(np.int32), runs.astype(np.min_scalar_type(runs.max(initial=0)))
