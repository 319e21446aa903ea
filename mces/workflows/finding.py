"""From mined substrings to tested motifs: in the sample, and beyond it for large sets."""

import logging
import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from mces.alphabets import letters_of
from mces.core.options import Method
from mces.core.progress import showing_progress
from mces.dataset.intake import SetSummary
from mces.discovery.mining.substrings import Substrings
from mces.discovery.refining import tuning
from mces.discovery.refining.findings import Finding, ranked
from mces.discovery.refining.proposals import Proposer
from mces.discovery.refining.rare import Catch, choose_baits, fit_rare_motifs
from mces.discovery.refining.search import Search
from mces.jobs.gather import GatherJob
from mces.jobs.significance import SignificanceJob
from mces.output.report.logos import expect_logos
from mces.runners import Launcher
from mces.stats.local_shuffle import local_power
from mces.stats.sample import Sample
from mces.stats.whole_sets import CONTROL, LOCAL_SHUFFLE, TEST, Trial, WholeTest
from mces.workflows.inputs import Sets
from mces.workflows.measuring import stored_matrix
from mces.workflows.steps import require_all

log = logging.getLogger("mces")


@dataclass(frozen=True)
class Finder:
    launcher: Launcher
    pool: Executor
    method: Method
    sets: Sets

    def find(self, substrings: Substrings, sample: Sample) -> tuple[list[Finding], Substrings]:
        """The motifs in rank order, and the substrings that went on to clustering."""
        test, control = self.sets.test, self._control
        scale = test.sequences / test.draw.records if test.draw.is_partial else 1
        proposer = Proposer(substrings, sample)
        search = Search(sample, proposer, self.method, self.pool, scale)
        with showing_progress("  Of --max-motifs, found", search.fraction_found):
            findings = search.run(self._draw_ahead)
        if test.draw.is_partial and search.fraction_found() < 1:
            findings += self._rare_motifs(substrings, sample, findings)
        if findings and (test.draw.is_partial or control.draw.is_partial):
            findings = self._tested_on_all(findings, sample, search.local.sample)
        return ranked(findings, self.method.max_motifs, is_rna=self.sets.is_rna), proposer.clustered

    def _draw_ahead(self, found: Finding) -> None:
        if not found.repeat:  # which may not be reported
            expect_logos([stored_matrix(found)], letters_of(self.sets.is_rna))

    @property
    def _control(self) -> SetSummary:
        return self.sets.control or self.sets.test

    @property
    def _sizes(self) -> tuple[int, int]:
        return self.sets.test.sequences, self._control.sequences

    def _rare_motifs(
        self, substrings: Substrings, sample: Sample, findings: list[Finding]
    ) -> list[Finding]:
        method, test = self.method, self.sets.test
        baits = choose_baits(substrings, self._sizes, test.draw.sequences, sample, findings)
        if not baits:
            return []
        log.info("Gathering the sites of rare motifs")
        catches, seen = [Catch(bait, method) for bait in baits], 0
        settings = baits, method.both_strands, method.seed
        for _, (is_test, sequences, caught) in self.launcher.run(GatherJob, settings):
            seen += sequences
            for catch, stretches in zip(catches, caught, strict=True):
                catch.add(is_test, stretches)
        require_all(seen, sum(self._sizes), "sequences in the gathering job")
        balance = test.bases / self._control.bases
        return list(fit_rare_motifs(catches, sample, balance, findings, method))

    def _tested_on_all(
        self, findings: list[Finding], sample: Sample, local: Sample
    ) -> list[Finding]:
        """With the E-values of the whole sets, and without those that fail there."""
        log.info("Testing the motifs on all sequences")
        any_local = any(found.is_rare or found.follows_composition for found in findings)
        trials = list(map(_trial, findings))
        test = WholeTest(trials, sample, local if any_local else None, self.method.seed)
        blocks = len(self.sets.test.block_bases) + len(self._control.block_bases)
        partitions = min(256, max(4, blocks // 4))
        parts = [part for _, part in self.launcher.run(SignificanceJob, (test, partitions))]
        require_all(len(parts), partitions, "partitions of the testing job")
        seen, table = (np.sum(own, 0) for own in zip(*parts, strict=True))
        require_all(seen[TEST] + seen[CONTROL], sum(self._sizes), "sequences in the testing job")

        power = local_power(1, self._control.bases / self.sets.test.bases)
        passed = []
        for number, found in enumerate(findings):
            assert found.surrogate
            log_rank = test.log_rank(table, number)
            if found.is_rare or found.follows_composition:
                beyond = test.log_rank(table, number, LOCAL_SHUFFLE) / power
                log_rank = min(log_rank, beyond) if beyond > tuning.LOCAL_EVIDENCE * log_rank else 0
            # The sample's motifs and the rare ones share the error rate.
            log_e = found.surrogate.log_family_size + math.log(2) - log_rank
            if log_e <= math.log(self.method.evalue_limit):
                passed.append(replace(found, log_evalue=log_e))
        return passed


def _trial(found: Finding) -> Trial:
    assert found.surrogate
    masking = found.matrix, found.threshold - tuning.MASK_MARGIN, found.masked_flank
    if found.is_rare:  # gathered stretches have every site in the middle
        return Trial(found.surrogate.matrix, False, *masking, tuning.RARE_SITE_FRACTION)
    return Trial(found.surrogate.matrix, found.surrogate.is_central, *masking)
