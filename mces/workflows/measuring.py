"""Turns the search's findings and the scan's counts into `Motif`s."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mces.arrays import Floats
from mces.core.options import WHOLE_PEAKS, Method
from mces.core.sequences import Sequences
from mces.dataset.intake import SetSummary
from mces.discovery.refining.findings import Finding
from mces.motif import Motif
from mces.sites.directness import Directness
from mces.sites.patterns import Pattern
from mces.sites.positions import PositionBins
from mces.sites.scanning import find_sites
from mces.stats.fresh_enrichment import Count, Estimate, fresh_enrichment
from mces.stats.sample import shuffle_draws
from mces.workflows.inputs import Sets
from mces.workflows.steps import SiteCounts

DECIMALS = 6  # of stored probabilities. Sites are found with the stored values.


def stored_matrix(found: Finding) -> Floats:
    return np.maximum(found.matrix.round(DECIMALS), 10.0**-DECIMALS)


_PLENTY = 60  # controls with a site, from which their own count is precise enough
_SHUFFLED_BASES = 500_000  # at a time
_MOST_SHUFFLED_BASES = 4_000_000
_COMMON_LENGTH = 0.8  # sequences have a common centre if so many have one length, within 2%


class Measurer:
    def __init__(
        self,
        findings: Sequence[Finding],
        background: Floats,
        sets: Sets,
        bins: PositionBins,
        method: Method,
    ) -> None:
        self._findings, self._sets, self._method = findings, sets, method
        self.matrices = list(map(stored_matrix, findings))
        self.patterns = [
            Pattern.of(f"motif_{rank}", matrix, background, round(f.threshold / math.log(2), 3))
            for rank, (f, matrix) in enumerate(zip(findings, self.matrices, strict=True), 1)
        ]
        test, drawn = sets.test, sets.test.draw.sequences
        scale = test.sequences / test.draw.records
        holders = [scale * (1 + self._holders(drawn, pattern)) for pattern in self.patterns]
        ranks = None if method.ranked else sets.strength_ranks
        self._is_ranked = method.ranked or ranks is not None
        self.directness = Directness(
            self.patterns, holders, method.both_strands, bins, test.sequences, ranks
        )
        self._shuffles = functools.cache(self._shuffle_controls)

    def motifs(self, counts: Sequence[SiteCounts]) -> tuple[Motif, ...]:
        return tuple(self._motif(rank, own) for rank, own in enumerate(counts))

    def describe_strength(self) -> dict[str, Any] | None:
        """For result.json: the sequences in each quantile, strongest first, and the holders."""
        if not self._is_ranked:
            return None
        peaks, _, *holders = self.directness.by_quantile.tolist()
        ids = [pattern.id for pattern in self.patterns]
        return {"sequences": peaks, "holders": dict(zip(ids, holders, strict=True))}

    def _motif(self, rank: int, counts: SiteCounts) -> Motif:
        found, pattern = self._findings[rank], self.patterns[rank]
        tests, controls = self._sets.test.sequences, self._control.sequences
        central = self.directness.centrality(rank) if self._has_centre() else None
        strength = self.directness.log10_strength_pvalue(rank) if self._is_ranked else None
        motif = Motif(
            id=pattern.id,
            matrix=tuple(map(tuple, self.matrices[rank].tolist())),
            threshold=pattern.threshold,
            log10_evalue=round(found.log_evalue / math.log(10), 3),
            repeat=found.repeat,
            sites=counts.sites,
            test_sequences=counts.test_holders,
            test_share=counts.test_holders / tests,
            control_sequences=counts.control_holders,
            control_share=counts.control_holders / controls,
            # A control without sites counts as half a sequence.
            enrichment=counts.test_holders / tests / (max(counts.control_holders, 0.5) / controls),
            log10_centrality_pvalue=central and round(central.log10_pvalue, 3),
            central_window=central and central.window,
            log10_strength_pvalue=strength and round(strength, 3),
            rna=self._sets.is_rna,
        )
        if found.optimism is None:
            return motif
        value, low, high = (float(f"{x:.6g}") for x in self._enrichment(rank, counts))
        return replace(motif, enrichment=value, enrichment_low=low, enrichment_high=high)

    @property
    def _control(self) -> SetSummary:
        return self._sets.control or self._sets.test

    def _enrichment(self, rank: int, counts: SiteCounts) -> Estimate:
        optimism, is_shuffled = self._findings[rank].optimism, self._sets.control is None
        assert optimism
        draws = shuffle_draws(self._control.draw.sequences) if is_shuffled else 1
        test = _as_distinct(self._sets.test, counts.test_holders, optimism.test)
        control = _as_distinct(self._control, counts.control_holders, optimism.control / draws)
        shuffles = None if control.holders >= _PLENTY else self._by_chance(self.patterns[rank])
        return fresh_enrichment(test, control, shuffles, is_shuffled)

    def _by_chance(self, pattern: Pattern) -> Count:
        """Among new shuffles of the controls, of which there are more until enough have a site."""
        holders = sequences = bases = batch = 0
        while holders < _PLENTY and bases < _MOST_SHUFFLED_BASES:
            shuffles = self._shuffles(batch)
            holders += self._holders(shuffles, pattern)
            sequences, bases, batch = (
                sequences + len(shuffles),
                bases + len(shuffles.text),
                batch + 1,
            )
        return Count(holders, sequences)

    def _shuffle_controls(self, batch: int) -> Sequences:
        drawn = self._control.draw.sequences
        draws = min(-(-_SHUFFLED_BASES // len(drawn.text)), 1000)
        first = 1000 * (batch + 1)  # past those that the motifs were fitted against
        return Sequences.join([drawn.shuffled(self._method.seed, first + n) for n in range(draws)])

    def _holders(self, sequences: Sequences, pattern: Pattern) -> int:
        rows = find_sites(sequences, pattern, self._method.both_strands).sequences
        return int(np.count_nonzero(np.diff(rows, prepend=-1)))

    def _has_centre(self) -> bool:
        test, peaks = self._sets.test, self._sets.description["test"].get("peaks")
        if peaks and (peaks["has_summits"] or self._method.size != WHOLE_PEAKS):
            return True
        median = test.length_at(0.5)
        alike = sum(n for length, n in test.lengths.items() if abs(length - median) <= median / 50)
        return alike >= _COMMON_LENGTH * test.sequences


def _as_distinct(summary: SetSummary, holders: int, optimism: float) -> Count:
    """Duplicates add no precision. The fit saw each once."""
    distinct = 1 - summary.duplicates / summary.sequences
    return Count(distinct * holders - optimism, distinct * summary.sequences, optimism)
