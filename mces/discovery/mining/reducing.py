"""Algorithm 2: merges the blocks' tuples, and drops what cannot pass ρ_f and ρ_g.

A block that is silent about φ holds it no more often than its slack. So α is at most the sum of
all slacks plus what the emitted counts exceed theirs by, and β is at least what was emitted.
What passes with those bounds is counted exactly in a second pass.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mces.discovery.mining.mapping import BlockCounts
from mces.discovery.mining.substrings import Substrings
from mces.discovery.mining.thresholds import Thresholds
from mces.errors import JobError

_ROWS_BEFORE_MERGING = 1_000_000


def reduce_partition(batches: Iterable[BlockCounts], thresholds: Thresholds) -> Substrings:
    """The candidates of one partition, with α's upper bound and β's lower bound."""
    held: list[Substrings] = []
    unmerged = blocks = 0
    for batch in batches:
        blocks += 1
        held.append(_as_bounds(batch, thresholds))
        unmerged += len(batch.words)
        if unmerged > max(_ROWS_BEFORE_MERGING, len(held[0])):
            held, unmerged = [_merged(held)], 0
    expected = len(thresholds.test.block_bases) + len(thresholds.control.block_bases)
    if blocks != expected:
        raise JobError(f"a reducer heard from {blocks} of the {expected} blocks")
    merged = _merged(held)
    slacks = thresholds.total_test_slacks()[merged.lengths - thresholds.min_length]
    bounds = replace(merged, test_counts=merged.test_counts + slacks)
    return bounds.take(thresholds.passes(bounds.lengths, bounds.test_counts, bounds.control_counts))


def _as_bounds(batch: BlockCounts, thresholds: Thresholds) -> Substrings:
    nothing = np.zeros(len(batch.words), np.int64)
    if not batch.is_test:
        return Substrings(batch.words, batch.lengths, nothing, batch.counts)
    slacks = thresholds.test_slacks(batch.block_bases)[batch.lengths - thresholds.min_length]
    return Substrings(batch.words, batch.lengths, batch.counts - slacks, nothing)


def _merged(parts: list[Substrings]) -> Substrings:
    rows = Substrings.join(parts)
    rows = rows.take(rows.order())
    is_first = np.ones(len(rows), bool)
    is_first[1:] = (rows.words[1:] != rows.words[:-1]) | (rows.lengths[1:] != rows.lengths[:-1])
    firsts = np.flatnonzero(is_first)
    return Substrings(
        rows.words[firsts],
        rows.lengths[firsts],
        np.add.reduceat(rows.test_counts, firsts),
        np.add.reduceat(rows.control_counts, firsts),
    )
