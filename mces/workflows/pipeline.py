"""Algorithm 4 and what follows it: blocks, mining, combining, refining and scanning."""

import contextlib
import datetime
import logging
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from mces.alphabets import letters_of
from mces.arrays import Floats
from mces.core.options import Execution, Method
from mces.core.threads import thread_pool
from mces.dataset.intake import SetSummary
from mces.dataset.regions.hints import summit_warnings
from mces.discovery.mining.substrings import Substrings
from mces.discovery.mining.thresholds import SetSize, Thresholds, choose_thresholds
from mces.discovery.refining import published, tuning
from mces.discovery.refining.findings import Finding
from mces.io.sources import Source
from mces.io.spool import Spool
from mces.known.library import KnownLibrary
from mces.known.matching import Library
from mces.motif import Motif
from mces.output import provenance
from mces.output.pair_table import PairTable
from mces.output.report.logos import expect_logos
from mces.output.tables import substring_table
from mces.result import Result
from mces.runners import Launcher, open_launcher
from mces.sites.extras import ExtraTally
from mces.sites.pairs.finding import PairFinder
from mces.sites.positions import PositionBins
from mces.sites.scanning import Scan
from mces.stats.sample import Sample, shuffled_controls
from mces.workflows import steps
from mces.workflows.finding import Finder
from mces.workflows.inputs import Sets, take_in_pair
from mces.workflows.measuring import DECIMALS, Measurer
from mces.workflows.shelving import Shelf
from mces.workflows.survey import Survey

log = logging.getLogger("mces")

_FEWEST_BASES_FOR_THREADS = 2_000_000  # with fewer, they wait for the GIL longer than they save


@dataclass(frozen=True)
class Given:
    test: Source
    control: Source | None
    genome: str | None
    known: KnownLibrary | None
    enrich: bool = False


def run_pipeline(given: Given, method: Method, execution: Execution) -> Result:
    with open_launcher(execution) as launcher, contextlib.ExitStack() as pools:
        return _Run(launcher, pools, method).result(given)


class _Run:
    def __init__(self, launcher: Launcher, pools: contextlib.ExitStack, method: Method) -> None:
        self._launcher, self._pools, self._method = launcher, pools, method
        self._seconds: dict[str, float] = {}
        self._warnings: list[str] = []
        self._extras: list[ExtraTally] = []
        self._shelf = Shelf.of(launcher)
        self._positions: dict[str, Any] = {}
        self._pairs: PairTable | None = None

    def result(self, given: Given) -> Result:
        started = datetime.datetime.now(datetime.UTC)
        method, launcher = self._method, self._launcher
        with self._stage("blocks", "Reading the sequences"):
            sets = take_in_pair(launcher, method, given.test, given.control, given.genome)
        test, control = sets.test, sets.control
        self._warnings += sets.warnings
        sizes = [SetSize(s.sequences, s.block_bases) for s in (test, control or test)]
        thresholds = self._choose_thresholds(*sizes)

        is_small = sum(size.bases for size in sizes) < _FEWEST_BASES_FOR_THREADS
        pool = self._pools.enter_context(thread_pool(1 if is_small else launcher.execution.threads))
        # The driver would otherwise idle while the first job runs.
        pending_sample = pool.submit(self._make_sample, test, control)
        for attempt in (thresholds, thresholds.halved()):
            if attempt is not thresholds and not self._can_retry(thresholds, attempt):
                break
            thresholds = attempt
            with self._stage("mining", f"Mining substrings on the {launcher.runner} runner"):
                substrings = steps.mine(launcher, thresholds)
            with self._stage("refining", f"Combining {len(substrings):,} substrings into motifs"):
                sample = pending_sample.result()
                findings, clustered = self._find(substrings, sample, sets, pool)
            if findings:
                break

        background = sample.background.round(DECIMALS)
        bins = PositionBins.covering(test.length_at(0.9), sets.summit_shifts)
        known = given.known and given.known.for_assembly(sets.assembly)
        if survey := Survey(known, sets, method) if known and given.enrich else None:
            self._extras.append(survey)
        with self._stage("scanning", "Finding the sites"):
            motifs, scanned = self._scan(findings, background, thresholds, bins, sets)
        tables = {
            "sites.tsv": Spool.of_file(scanned.table),
            "substrings.tsv": Spool.of_bytes(substring_table(clustered).encode()),
        }
        if sets.summit_shifts is not None or self._are_located(test, scanned.located):
            tables["sites.bed"] = Spool.of_file(scanned.bed)
        if self._shelf:
            tables |= self._shelf.tables(
                motifs, background.tolist(), with_bed="sites.bed" in tables
            )
        self._warnings += summit_warnings(motifs, sets.description["test"], method.size)
        motifs = self._named(motifs, known) if known and motifs else motifs
        if survey:
            with self._stage("enrichment", "Testing the known motifs"):
                survey.analyse(launcher.execution.threads, motifs)
        result = Result(
            motifs=motifs,
            background=tuple(background.tolist()),
            warnings=tuple(self._warnings),
            parameters=provenance.describe_parameters(method, thresholds)
            | {"genome": given.genome},
            inputs=sets.description,
            known=provenance.describe_library(known) if known else None,
            positions=self._positions,
            run=asdict(launcher.execution)
            | {
                "runner": launcher.runner,
                "relaxation": thresholds.relaxation,
                "started": started.isoformat(timespec="seconds"),
                "seconds": {stage: round(spent, 3) for stage, spent in self._seconds.items()},
                "blocks": sum(len(size.block_bases) for size in sizes),
                "emerging_substrings": len(substrings),
                "shuffled_bytes": launcher.shuffled_bytes,
                **launcher.describe(),
                **provenance.describe_software(),
            },
            pairs=self._pairs,
            _tables=tables,
        )
        enrichment = survey.enrichment(result.parameters, result.run) if survey else None
        return replace(result, enrichment=enrichment)

    @contextlib.contextmanager
    def _stage(self, name: str, message: str) -> Iterator[None]:
        log.info(message)
        start = time.perf_counter()
        yield
        self._seconds[name] = self._seconds.get(name, 0) + time.perf_counter() - start

    def _choose_thresholds(self, test: SetSize, control: SetSize) -> Thresholds:
        given = self._method, self._launcher.execution.relaxation, test, control
        thresholds, higher = (choose_thresholds(*given, rare=rare) for rare in (True, False))
        if thresholds.is_affordable or not higher.is_affordable:
            return thresholds
        self._warnings.append(
            f"Motifs with under {higher.min_counts.min():,} identical sites were not looked for, "
            "as the blocks are too small to filter their substrings; raise --block-size."
        )
        return higher

    def _make_sample(self, test: SetSummary, control: SetSummary | None) -> Sample:
        peaks, method = test.draw.sequences, self._method
        controls = control.draw.sequences if control else shuffled_controls(peaks, method.seed)
        return Sample(peaks, controls, method.both_strands)

    def _can_retry(self, first: Thresholds, second: Thresholds) -> bool:
        """By default, a substring in fewer than three sequences is never worth mining."""
        counts = second.min_counts
        worthwhile = self._method.as_published or counts.max() >= 3
        return bool(worthwhile and (counts < first.min_counts).any() and second.is_affordable)

    def _find(
        self, substrings: Substrings, sample: Sample, sets: Sets, pool: Executor
    ) -> tuple[list[Finding], Substrings]:
        """The motifs, and the substrings that went on to clustering."""
        if not self._method.as_published:
            return Finder(self._launcher, pool, self._method, sets).find(substrings, sample)
        if published.is_too_many(substrings):
            self._warnings.append(
                f"Of {len(substrings):,} emerging substrings, only the "
                f"{tuning.PUBLISHED_PER_LENGTH:,} most frequent of each length were clustered."
            )
        return published.combine_as_published(substrings, sample, self._method), substrings

    def _are_located(self, test: SetSummary, located: int) -> bool:
        """A few names can fit their sequence's length by chance."""
        if 2 * located < test.sequences:
            return False
        if located < test.sequences:
            self._warnings.append(
                f"sites.bed lacks the sites of {test.sequences - located:,} sequences, whose names "
                "give no coordinates that fit their length."
            )
        return True

    def _named(self, motifs: tuple[Motif, ...], known: KnownLibrary) -> tuple[Motif, ...]:
        with self._stage("matching", f"Comparing with {known.description}"):
            library, both_strands = Library(known.motifs), self._method.both_strands
            return tuple(
                replace(motif, matches=library.matches(np.array(motif.matrix), both_strands))
                for motif in motifs
            )

    def _scan(
        self,
        findings: list[Finding],
        background: Floats,
        thresholds: Thresholds,
        bins: PositionBins,
        sets: Sets,
    ) -> tuple[tuple[Motif, ...], steps.Scanned]:
        measurer = Measurer(findings, background, sets, bins, self._method)
        rna, patterns = sets.is_rna, measurer.patterns
        expect_logos(measurer.matrices, letters_of(rna))
        tests, controls = thresholds.test.sequences, thresholds.control.sequences
        scan = Scan([replace(own, rna=rna) for own in patterns], self._method.both_strands, bins)
        finder = PairFinder.of_run(scan.patterns, scan.both_strands, bins, sets.test)
        extras = [*self._extras, finder, measurer.directness] if patterns else self._extras
        scanned = steps.scan(self._launcher, scan, tests + controls, extras, self._shelf)
        self._pairs = PairTable(finder.pairs(), finder.tests)
        motifs = measurer.motifs(scanned.counts)
        self._positions = provenance.describe_positions(bins, motifs, scanned.positions)
        self._positions["strength"] = measurer.describe_strength()
        return motifs, scanned
