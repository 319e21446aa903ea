"""Tests a library's motifs on the sets of a run: what the scanning job needs, and what follows."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from mces.arrays import Ints
from mces.core.options import Method
from mces.core.progress import showing_progress
from mces.core.sequences import base_frequencies
from mces.core.threads import thread_pool
from mces.known.enriched import MOST_QVALUE, matrix_text, shown_id, table_text
from mces.known.grouping import group_similar
from mces.known.library import KnownLibrary
from mces.known.ranking import Ranker, Ranking
from mces.known.riders import find_hosts
from mces.motif import Motif
from mces.output import provenance
from mces.output.enrichment import Enrichment
from mces.sites.census import BlockCensus, Census, Roll, SetCensus
from mces.sites.library import Panel
from mces.sites.positions import PositionBins
from mces.stats.balance import Comparison, balance, log10_qvalues
from mces.stats.sample import shuffled_controls
from mces.workflows.inputs import Sets

_MOST_THREADS = 8  # each holds a batch of scores
_LOGOS_IN_A_GROUP = 4
_LITTLE_OVERLAP = 0.4


class Survey:
    """An `ExtraTally` of the scanning job."""

    def __init__(self, library: KnownLibrary, sets: Sets, method: Method) -> None:
        self._library, self._sets, self._method = library, sets, method
        test = sets.test.draw.sequences
        control = sets.control.draw.sequences if sets.control else None
        self._samples = test, shuffled_controls(test, method.seed) if control is None else control
        counts = sets.test.base_counts + (sets.control or sets.test).base_counts
        self._background = base_frequencies(counts, method.both_strands).round(6)
        self._panel = Panel.of_probabilities([m.matrix for m in library.motifs], self._background)
        bins = PositionBins.covering(sets.test.length_at(0.9), sets.summit_shifts)
        rolls = Roll.of(test), Roll.of(self._samples[1])
        self.of_block = Census(self._panel, *rolls, method.both_strands, bins)
        self._censuses = [SetCensus(sample, len(self._panel)) for sample in self._samples]

    def add(self, block: BlockCensus) -> None:
        self._censuses[not block.is_test].add(block)

    def analyse(self, threads: int, found: Sequence[Motif] = ()) -> None:
        """After the job. The page will show the groups of the `found` motifs, enriched or not."""
        sets, both_strands = self._sets, self._method.both_strands
        comparison = (
            balance(*self._samples, self._method.seed, both_strands)
            if sets.control
            else Comparison.of_alike(*self._samples)
        )
        ranker = Ranker(self._panel, comparison, self._samples, self._censuses, both_strands)
        ranking = _rank(ranker, threads)
        order = np.lexsort((-ranking.z_scores, ranking.log10_pvalues.round(6)))
        ranking = Ranking._make(column[order] for column in ranking)
        motifs = [self._library.motifs[number] for number in order.tolist()]
        leaders = group_similar([motif.matrix for motif in motifs], both_strands)
        enriched = int((log10_qvalues(ranking.log10_pvalues) < np.log10(MOST_QVALUE)).sum())
        # What a single test needs, to be as significant as the last row that is.
        needed = -NormalDist().inv_cdf(MOST_QVALUE * max(enriched, 1) / len(motifs))
        panel, firsts = self._panel.take(order), np.array(sorted({*leaders[:enriched]}), int)
        hosts = find_hosts(comparison, panel, ranking, firsts, needed, both_strands)

        sizes = sets.test.sequences, (sets.control or sets.test).sequences
        self._table = table_text(motifs, ranking, leaders, hosts, sizes)
        named = {motif.matches[0].id for motif in found if motif.matches}
        shown = _with_logos(leaders[:enriched], hosts)
        shown += [leaders[row] for row, motif in enumerate(motifs) if motif.id in named]
        matrices = {shown_id(motifs[row].id): matrix_text(motifs[row]) for row in shown}
        self._details: dict[str, Any] = {"notes": _notes(comparison), "matrices": matrices}

    def enrichment(self, parameters: dict[str, Any], run: dict[str, Any]) -> Enrichment:
        """After `analyse`."""
        return Enrichment(
            background=tuple(self._background.tolist()),
            warnings=(*self._sets.warnings, *self._details["notes"]),
            parameters=parameters,
            inputs=self._sets.description,
            known=provenance.describe_library(self._library),
            run=run,
            _table=self._table,
            _details=self._details,
        )


def _rank(ranker: Ranker, threads: int) -> Ranking:
    def spread(rank: Callable[[Ints], Ranking], batches: list[Ints]) -> Iterable[Ranking]:
        done: list[Ranking] = []
        with (
            thread_pool(min(threads, _MOST_THREADS)) as pool,
            showing_progress("  Tested", lambda: len(done) / len(batches)),
        ):
            done.extend(pool.map(rank, batches))
        return done

    return ranker.rank(spread)


def _with_logos(leaders: Ints, riders: Container[int]) -> list[int]:
    """The first few rows of each group, which keeps the page small."""
    seen: Counter[int] = Counter()
    rows = []
    for row, leader in enumerate(leaders.tolist()):
        seen[leader] += 1
        if seen[leader] <= (1 if leader in riders else _LOGOS_IN_A_GROUP):
            rows.append(row)
    return rows


def _notes(comparison: Comparison) -> list[str]:
    notes = []
    if comparison.is_cut:
        notes.append(
            "The sets differ in length, so known motifs were tested on pieces of like length, cut "
            "from the middle of the longer sequences."
        )
    unlike = (
        f"The sets differ so much in composition that {comparison.overlap:.0%} of them can be "
        "compared"
    )
    if comparison.baseline:
        notes.append(
            f"{unlike}. So known motifs were tested against shuffles of the test set, and had to "
            "outdo those by more than they do in the control. Repeats can pass that test: give a "
            "control of like GC and CpG content, or peaks and their genome."
        )
    elif comparison.overlap < _LITTLE_OVERLAP:
        notes.append(
            f"{unlike}, and the tests of known motifs rest on that part. A control of like GC and "
            "CpG content would show more."
        )
    return notes
