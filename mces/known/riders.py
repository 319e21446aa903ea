"""Finds the groups that are enriched only because their sites overlap a stronger group's.

Groups are taken best first. One that stands alone marks its sites. A later one is tested again
without the holders whose site overlaps those marks more often than chance would have it.
"""

import numpy as np

from mces import kernels
from mces.arrays import Flags, Floats, Ints
from mces.known.ranking import Ranking
from mces.sites.library import LEVELS_IN_A_BIT, Panel, best_sites_of, turns_of
from mces.stats.balance import Comparison, Table

_MOST_HOSTS = 32  # a bit each
_AT_ONCE = 32
_LEAST_OVERLAP = 3  # bases
_WEAKER = 2  # bits under a host's threshold, where sites are still its own more than by chance
# A host holds so much of the rider's excess of holders, and so many times what chance would give.
_LEAST_PART = 0.1
_LEAST_COINCIDENCE = 1.5
# Without its hosts a rider is no longer significant, or has only a shadow of its z-score.
_SHADOW = 0.25
_LEAST_LOSS = 0.5  # of its excess


def find_hosts(
    comparison: Comparison,
    panel: Panel,
    ranking: Ranking,
    leaders: Ints,
    significant_score: float,
    both_strands: bool,
) -> dict[int, int]:
    """For each of the `leaders`, best first, that rides: the one that it rides on most."""
    marks = _Marks(comparison, both_strands)
    sequences, turns = comparison.sequences, turns_of(comparison.sequences)
    hosts = {}
    for first in range(0, len(leaders), _AT_ONCE):
        matrices = leaders[first : first + _AT_ONCE]
        found = best_sites_of(sequences, turns, panel, matrices, both_strands)
        are_holders = found.steps >= found.least_steps(ranking.levels[matrices])
        for row, matrix in enumerate(matrices.tolist()):
            holders = np.flatnonzero(are_holders[row])
            starts = sequences.starts[holders] + (found.places[row, holders] >> 1)
            needed = max(significant_score, _SHADOW * ranking.z_scores[matrix])
            host = marks.host_of(holders, starts, int(panel.widths[matrix]), needed)
            if host is None:
                marks.add(matrix, panel.weights(matrix), ranking.levels[matrix] / LEVELS_IN_A_BIT)
            else:
                hosts[matrix] = host
    return hosts


class _Marks:
    def __init__(self, comparison: Comparison, both_strands: bool) -> None:
        self._sequences, self._both_strands = comparison.sequences, both_strands
        self._weights = comparison.weights().astype(np.int64)
        self._totals = self._weights.sum(0)
        self._lengths = np.maximum(self._sequences.lengths, 1)
        self._bits = np.zeros(len(self._sequences.text), np.uint32)
        self._hosts: list[int] = []
        # For each host: the test set's and the control's marked bases and stretches, per base.
        self._densities: list[Floats] = []

    def add(self, matrix: int, weights: Floats, threshold: float) -> None:
        if len(self._hosts) == _MOST_HOSTS:
            return
        text, starts = self._sequences.text, self._sequences.starts
        least = max(threshold - _WEAKER, threshold * 0.75)
        hits = kernels.find_hits(text, starts, weights, least, self._both_strands)
        for offset in range(len(weights)):
            self._bits[hits.positions + offset] |= np.uint32(1 << len(self._hosts))
        gaps = np.diff(hits.positions, prepend=-len(weights))
        marked = np.array([np.minimum(gaps, len(weights)), gaps >= len(weights)])
        shares = self._weights[hits.sequences, :2] / self._lengths[hits.sequences, None]
        self._densities.append(np.einsum("ij,jk->ik", marked, shares) / self._totals[:2])
        self._hosts.append(matrix)

    def host_of(self, holders: Ints, starts: Ints, width: int, needed: float) -> int | None:
        """None if the sites that overlap no host's still reach the `needed` z-score."""
        if not self._hosts:
            return None
        margin = min(_LEAST_OVERLAP - 1, (width - 1) // 2)
        bits = np.bitwise_or.reduce(
            self._bits[starts[:, None] + np.arange(margin, width - margin)], 1
        )
        overlaps: Flags = (bits[:, None] >> np.arange(len(self._hosts), dtype=np.uint32) & 1) > 0
        weights = self._weights[holders]
        sums = weights.sum(0)
        covered = overlaps.T @ weights[:, :2]
        # The chance that a site which ignores a host overlaps it, in each set.
        bases, stretches = np.array(self._densities).transpose(1, 0, 2)
        chances = -np.expm1(-bases - stretches * (width - 2 * margin - 1))
        free = np.maximum(sums[:2] - covered, 0) / (1 - chances)
        excess = sums[0] - sums[1]
        parts = 1 - (free[:, 0] - free[:, 1]) / max(excess, 1)
        is_host = (parts >= _LEAST_PART) & (
            covered[:, 0] >= _LEAST_COINCIDENCE * chances[:, 0] * sums[0]
        )
        if not is_host.any():
            return None
        left = weights[~overlaps[:, is_host].any(1)].sum(0).astype(float)
        # The hosts leave the test set less room, so the control is held to as little.
        room = (1 - chances[is_host]).prod(0)
        left[1] *= min(room[0] / room[1], 1)
        is_lost = (left[0] - left[1]) / room[0] <= (1 - _LEAST_LOSS) * excess
        if is_lost and Table.of(left, self._totals).z_scores() < needed:
            return self._hosts[int(np.where(is_host, parts.round(6), 0).argmax())]
        return None
