"""Finds the pairs of a set: tasks tally its blocks, and the driver tests and describes them."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mces import kernels
from mces.arrays import Floats, Ints
from mces.core.matrices import consensus, reverse_complement
from mces.core.options import DEFAULT_MAX_GAP
from mces.core.sequences import Sequences
from mces.dataset.blocks import Block
from mces.dataset.intake import SetSummary
from mces.kernels import Hits
from mces.sites.pairs.pair import Pair
from mces.sites.pairs.search import ORIENTATIONS, Cores, PairSearch, SitePairs
from mces.sites.pairs.spacings import Spacing, count_tests, find_spacings
from mces.sites.pairs.tally import PairTally, tally_pairs
from mces.sites.patterns import Pattern
from mces.sites.positions import PositionBins
from mces.sites.scanning import find_sites

MOST_IN_A_RUN = 100  # motifs
MOST_BASES_IN_A_RUN = 40_000_000
_LOTTERY = 0
_COMPARED = 100  # of a spacing's pairs, to see whether a better spacing has them
_NEIGHBOURHOOD = 64  # bp


@dataclass(frozen=True)
class PairCounter:
    """The part that travels to the tasks."""

    search: PairSearch
    patterns: Sequence[Pattern]
    bins: PositionBins
    fraction: float = 1  # of the sequences that are tallied

    def __call__(self, block: Block) -> PairTally | None:
        if not block.is_test:
            return None
        sequences = block.sequences
        summits = self.bins.summits(block.first, sequences.lengths)
        if self.fraction < 1:
            lots = sequences.hashes(_LOTTERY, self.search.both_strands) / 2.0**64
            rows = np.flatnonzero(lots < self.fraction)
            sequences, summits = sequences.take(rows), summits[rows]
        return tally_pairs(self.search, sequences, summits, functools.partial(self.hits, sequences))

    def hits(self, sequences: Sequences, motif: int) -> Hits:
        return find_sites(sequences, self.patterns[motif], self.search.both_strands)


class PairFinder:
    """Rides in the scanning job. `tests` is for a search that another has narrowed."""

    def __init__(self, counter: PairCounter, test: SetSummary, tests: int | None = None) -> None:
        self.of_block, self._search, self._test = counter, counter.search, test
        self.tests = count_tests(counter.search, max(test.lengths)) if tests is None else tests
        self._tally = PairTally()

    @classmethod
    def of_run(
        cls, patterns: Sequence[Pattern], both_strands: bool, bins: PositionBins, test: SetSummary
    ) -> "PairFinder":
        patterns = patterns[:MOST_IN_A_RUN]
        search = PairSearch.of(patterns, len(patterns), both_strands, DEFAULT_MAX_GAP)
        fraction = min(1, MOST_BASES_IN_A_RUN / test.bases)
        return cls(PairCounter(search, patterns, bins, fraction), test)

    def add(self, value: PairTally | None) -> None:
        if value:
            self._tally.add(value)

    def narrowed(self) -> "PairFinder":
        """For the pairs of motifs that stand out while duplicates and repeats still count."""
        search = self._search
        kept = sorted({spacing.pair for spacing in self._spacings(level=1)})
        search = replace(
            search, firsts=search.firsts[kept], seconds=search.seconds[kept], with_contexts=True
        )
        return PairFinder(replace(self.of_block, search=search), self._test, self.tests)

    def pairs(self, names: Sequence[str] | None = None) -> tuple[Pair, ...]:
        """Best first. Their logos, and which have the same sites, come from the set's sample."""
        examples = _Examples(self.of_block, self._test.draw.sequences)
        names = names or [""] * len(self.of_block.patterns)
        return tuple(
            self._described(spacing, rank, examples, names)
            for rank, spacing in enumerate(self._spacings(), 1)
        )

    def warnings(self, own: int) -> list[str]:
        """Of what finding no pair of the first `own` motifs would not mean."""
        sample, counter = self._test.draw.sequences, self.of_block
        absent = [counter.patterns[m].id for m in range(own) if not len(counter.hits(sample, m)[0])]
        where = "a sample of the sequences" if self._test.draw.is_partial else "the sequences"
        warnings = []
        if absent:
            listed = ", ".join(absent[:5]) + (" and others" if absent[5:] else "")
            warnings.append(f"There is no site of {listed} in {where}.")
        if own and not self.tests:
            warnings.append("The sequences are too short to hold two sites.")
        return warnings

    def _spacings(self, **options: float) -> list[Spacing]:
        if not len(self._search.firsts):
            return []
        return find_spacings(self._search, self._tally, self.tests, **options)

    def _described(
        self, spacing: Spacing, rank: int, examples: "_Examples", names: Sequence[str]
    ) -> Pair:
        search, gap, orientation = self._search, spacing.gap, spacing.orientation
        first, second = search.firsts[spacing.pair], search.seconds[spacing.pair]
        own = examples.of(spacing)
        matrix = examples.matrix(spacing, own)
        least_gap = -search.facing_flanks(spacing.pair, orientation)
        if not search.both_strands and orientation:  # the second comes first, on the one strand
            first, second, orientation, matrix = second, first, 0, reverse_complement(matrix)
        room = max(self._test.lengths) + 1 - search.widths[first] - search.widths[second]
        fraction = self.of_block.fraction
        counts = tuple(np.rint(spacing.counts[:room] / fraction).astype(int).tolist())
        expected = tuple((spacing.expected[:room] / fraction).round(2).tolist())
        return Pair(
            first=self.of_block.patterns[first].id,
            second=self.of_block.patterns[second].id,
            orientation=ORIENTATIONS[orientation],
            gap=least_gap + gap,
            count=counts[gap],
            expected=expected[gap],
            log10_pvalue=spacing.log10_pvalue,
            first_name=names[first],
            second_name=names[second],
            consensus=consensus(matrix).replace("T", "TU"[self.of_block.patterns[first].rna]),
            same_sites_as=examples.earlier_holder(own.bounds, rank),
            matrix=tuple(map(tuple, matrix.round(3).tolist())),
            least_gap=least_gap,
            counts=counts,
            expected_counts=expected,
        )


class _Examples:
    """The pairs of sites in a sample."""

    def __init__(self, counter: PairCounter, sample: Sequences) -> None:
        self._counter, self._search, self._sample = counter, counter.search, sample
        self._cores = functools.lru_cache(200)(self._find_cores)
        self._held: dict[int, list[tuple[list[int], int]]] = defaultdict(list)

    def _find_cores(self, motif: int) -> Cores:
        return self._search.sites(motif, self._counter.hits(self._sample, motif))

    def of(self, spacing: Spacing) -> SitePairs:
        search = self._search
        first, second = int(search.firsts[spacing.pair]), int(search.seconds[spacing.pair])
        found = search.site_pairs(self._cores(first), self._cores(second), second)
        is_own = found.cells == np.ravel_multi_index(spacing[:3], search.shape)
        return SitePairs(*(column[is_own] for column in found))

    def matrix(self, spacing: Spacing, own: SitePairs) -> Floats:
        """The motifs' matrices weigh as much as one pair, for a sample that has none."""
        search = self._search
        parts = []
        for motif, is_reversed in (
            (search.firsts[spacing.pair], spacing.orientation // 2),
            (search.seconds[spacing.pair], spacing.orientation % 2),
        ):
            core = np.exp2(self._counter.patterns[motif].weights[search.flanks[motif, 0] :])
            core = core[: search.widths[motif]]
            parts.append(reverse_complement(core) if is_reversed else core)
        counts = np.vstack([parts[0], np.ones((spacing.gap, 4)), parts[1]])
        counts /= counts.sum(1, keepdims=True)
        ones = np.ones(len(own.cells))
        hits = Hits(own.cells, own.bounds[:, 0], own.are_flipped.astype(np.uint8), ones)
        counts += kernels.count_columns(self._sample.text, hits, ones, len(counts))
        matrix: Floats = counts / counts.sum(1, keepdims=True)
        return matrix

    def earlier_holder(self, bounds: Ints, rank: int) -> int | None:
        """The rank whose sites overlap most of these. Without one, this rank now holds them."""
        holders: list[int] = []
        for left, left_end, right, right_end in bounds[:_COMPARED].tolist():
            holders += {
                holder
                for step in (-1, 0, 1)
                for other, holder in self._held.get(left // _NEIGHBOURHOOD + step, ())
                if max(left, other[0]) < min(left_end, other[1])
                and max(right, other[2]) < min(right_end, other[3])
            }
        votes = np.bincount(holders, minlength=1)
        if 2 * votes.max() > len(bounds[:_COMPARED]):
            return int(votes.argmax())
        for own in bounds.tolist():
            self._held[own[0] // _NEIGHBOURHOOD].append((own, rank))
        return None
