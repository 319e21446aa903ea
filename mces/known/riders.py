"""Finds the groups that are enriched only because their sites overlap a stronger group's.

Groups are taken best first. One that stands alone marks its sites. A later one is tested again
without the holders whose site overlaps those marks more often than chance would have it. If little
is left it rides, unless the bases beside the marks fit it too: OCT4-SOX2 is more than SOX2.
"""

import numpy as np

from mces import kernels
from mces.arrays import Floats, Ints
from mces.kernels import Hits
from mces.known.ranking import Ranking
from mces.sites.library import LEVELS_IN_A_BIT, Panel, best_sites_of, turns_of
from mces.sites.patterns import Pattern
from mces.stats.balance import Comparison, Table

_MOST_HOSTS = 32  # a bit each
_AT_ONCE = 64
_LEAST_OVERLAP = 3  # bases
# A host marks its weaker sites too: so many bits under its threshold, down to this much of it.
_WEAKER, _WEAKEST = 4, 0.6
# A host holds so much of the rider's excess of holders, and so many times what chance would give.
_LEAST_PART = 0.1
_LEAST_COINCIDENCE = 1.5
# Without its hosts a rider is no longer significant, or has only a shadow of its z-score.
_SHADOW = 0.2
_LEAST_LOSS = 0.5  # of its excess
_OWN_FLANKS = 3  # times as many holders as the hosts' sites give among shuffled bases
_HOST_MARGIN = 2  # bases that are not shuffled, since a matrix may be shorter than its sites
_FLANK_BASES = 500_000  # of the test set, which are ample to show that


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
        by_width = np.argsort(panel.widths[matrices], kind="stable")
        found = best_sites_of(sequences, turns, panel, matrices[by_width], both_strands)
        are_holders = found.steps >= found.least_steps(ranking.levels[found.matrices])
        for row, matrix in zip(by_width.argsort().tolist(), matrices.tolist(), strict=True):
            holders = np.flatnonzero(are_holders[row])
            places = found.places[row, holders]
            sites = Hits(
                sequences=holders,
                positions=sequences.starts[holders] + (places >> 1),
                strands=places & 1,
                scores=found.steps[row, holders] / found.scales[row],
            )
            needed = max(significant_score, _SHADOW * ranking.z_scores[matrix])
            pattern = Pattern("", panel.weights(matrix), ranking.levels[matrix] / LEVELS_IN_A_BIT)
            host = marks.host_of(pattern, sites, needed, significant_score)
            if host is None:
                marks.add(matrix, pattern)
            else:
                hosts[matrix] = host
    return hosts


class _Marks:
    def __init__(self, comparison: Comparison, both_strands: bool) -> None:
        self._sequences, self._both_strands = comparison.sequences, both_strands
        self._weights = comparison.weights().astype(float)  # whole, so BLAS adds them exactly
        self._totals = self._weights.sum(0)
        self._lengths = np.maximum(self._sequences.lengths, 1)
        self._bits = np.zeros(len(self._sequences.text), np.uint32)
        self._hosts: list[int] = []
        # For each host: the test set's and the control's marked bases and stretches, per base.
        self._densities: list[Floats] = []
        some = int(np.searchsorted(self._sequences.starts, _FLANK_BASES))
        self._shuffled = self._sequences.part(0, min(some, comparison.tests)).shuffled(0)

    def add(self, matrix: int, pattern: Pattern) -> None:
        if len(self._hosts) == _MOST_HOSTS:
            return
        weights, threshold = pattern.weights, pattern.threshold
        text, starts = self._sequences.text, self._sequences.starts
        least = max(threshold - _WEAKER, threshold * _WEAKEST)
        hits = kernels.find_hits(text, starts, weights, least, self._both_strands)
        for offset in range(len(weights)):
            self._bits[hits.positions + offset] |= np.uint32(1 << len(self._hosts))
        gaps = np.diff(hits.positions, prepend=-len(weights))
        marked = np.array([np.minimum(gaps, len(weights)), gaps >= len(weights)])
        shares = self._weights[hits.sequences, :2] / self._lengths[hits.sequences, None]
        self._densities.append(np.einsum("ij,jk->ik", marked, shares) / self._totals[:2])
        self._hosts.append(matrix)

    def host_of(
        self, pattern: Pattern, sites: Hits, needed: float, significant: float
    ) -> int | None:
        """None if the sites that overlap no host's still reach the `needed` z-score."""
        if not self._hosts:
            return None
        width = len(pattern.weights)
        bits = self._overlapped(sites.positions, width)
        weights = self._weights.take(sites.sequences, 0)
        overlaps = np.unpackbits(bits.astype("<u4").view(np.uint8), bitorder="little")
        overlaps = overlaps.reshape(-1, _MOST_HOSTS)[:, : len(self._hosts)]
        sums, covered = np.ones(len(bits)) @ weights, overlaps.T @ weights[:, :2]
        # The chance that a site which ignores a host overlaps it, in each set.
        bases, stretches = np.array(self._densities).transpose(1, 0, 2)
        chances = -np.expm1(-bases - stretches * (len(_inner(width)) - 1))
        free = (sums[:2] - covered) / np.maximum(1 - chances, 1e-6)
        excess = sums[0] - sums[1]
        parts = 1 - (free[:, 0] - free[:, 1]) / max(excess, 1)
        is_host = parts >= _LEAST_PART
        is_host &= covered[:, 0] >= _LEAST_COINCIDENCE * chances[:, 0] * sums[0]
        if not is_host.any():
            return None
        hosts = np.uint32(sum(1 << bit for bit in np.flatnonzero(is_host).tolist()))
        left = (bits & hosts == 0) @ weights
        # The hosts leave the test set less room, so the control is held to as little.
        room = np.maximum((1 - chances[is_host]).prod(0), 1e-6)
        left[1] *= min(room[0] / room[1], 1)
        if (
            (left[0] - left[1]) / room[0] > (1 - _LEAST_LOSS) * excess
            or Table.of(left, self._totals).z_scores() >= needed
            or self._flank_score(pattern, sites.take(np.flatnonzero(bits & hosts)), hosts)
            >= significant
        ):
            return None
        return self._hosts[int(np.where(is_host, parts.round(6), 0).argmax())]

    def _overlapped(self, starts: Ints, width: int) -> Ints:
        """The bits of the hosts that each window overlaps."""
        bits: Ints = np.bitwise_or.reduce(self._bits.take(_inner(width)[:, None] + starts), 0)
        return bits

    def _flank_score(self, pattern: Pattern, sites: Hits, hosts: np.uint32) -> float:
        """A z-score for the holders' being far more than the hosts' sites alone would make."""
        shuffled, size = self._shuffled, len(self._shuffled.text)
        kept = self._bits[:size] & hosts > 0
        for _ in range(_HOST_MARGIN):
            kept[1:-1] |= kept[2:] | kept[:-2]
        text = np.where(kept, self._sequences.text[:size], shuffled.text)
        hits = kernels.find_hits(
            text, shuffled.starts, pattern.weights, pattern.threshold, self._both_strands
        )
        on_hosts = self._overlapped(hits.positions, len(pattern.weights)) & hosts > 0
        hits, scores = (
            hits.take(np.flatnonzero(on_hosts)),
            sites.scores[sites.sequences < len(shuffled)],
        )
        # A low threshold lets chance flanks pass too, so only the better half is counted.
        least = np.median(scores) if len(scores) else np.inf
        real, by_chance = (scores >= least).sum(), len({*hits.sequences[hits.scores >= least]})
        spread = (real + _OWN_FLANKS**2 * by_chance + 1) ** 0.5
        return float((real - _OWN_FLANKS * by_chance) / spread)


def _inner(width: int) -> Ints:
    """The positions of a site, of which a mark on any means an overlap that counts."""
    margin = min(_LEAST_OVERLAP - 1, (width - 1) // 2)
    return np.arange(margin, width - margin)
