"""Finds motifs one after another: propose, fit the best, test it, mask its sites."""

import logging
import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import consensus
from mces.core.options import Method
from mces.discovery.refining import tuning
from mces.discovery.refining.fitting import finish, sketch
from mces.discovery.refining.mixture import Model, expect, site_counts
from mces.discovery.refining.proposals import Proposer
from mces.discovery.refining.shape import is_long_repeat, is_simple_repeat
from mces.discovery.refining.significance import log_evalue, overfit
from mces.discovery.refining.similarity import is_piece, is_variant
from mces.stats.enrichment import log_rank, site_threshold
from mces.stats.sample import Sample

log = logging.getLogger("mces")


@dataclass(frozen=True)
class Finding:
    matrix: Floats
    threshold: float  # in nats, against the sample's background
    log_evalue: float
    repeat: str | None


@dataclass(frozen=True)
class _Candidate:
    model: Model
    log_rank: float

    @property
    def promise(self) -> float:
        return self.log_rank - overfit(self.model.matrix)


class Search:
    def __init__(self, sample: Sample, proposer: Proposer, method: Method, pool: Executor) -> None:
        self._sample, self._proposer, self._method, self._pool = sample, proposer, method, pool
        self._effort = tuning.SMALL_SAMPLE_EFFORT if len(sample.text) < tuning.SMALL_SAMPLE else 1
        self._findings: list[Finding] = []
        self._candidates: list[_Candidate] = []
        self._failures: list[Floats] = []

    def run(self) -> list[Finding]:
        """The significant motifs by E-value, with repeats last."""
        wanted = self._method.max_motifs
        for _ in range(wanted + tuning.EXTRA_ROUNDS):
            if self.fraction_found() == 1:
                break
            had_variants = self._renew_candidates()
            # Variants may have kept better proposals out, so failing after them ends nothing.
            if not self._settle_a_candidate() and not had_variants:
                break
        ranked: list[Finding] = []
        for found in sorted(self._findings, key=lambda f: (bool(f.repeat), f.log_evalue)):
            # A motif can outrank a piece of itself that was found before it.
            if not any(is_variant(found.matrix, better.matrix) for better in ranked):
                ranked.append(found)
        return ranked[:wanted]

    def fraction_found(self) -> float:
        """Of the motifs that are wanted. The search may end sooner."""
        return sum(not found.repeat for found in self._findings) / self._method.max_motifs

    def _renew_candidates(self) -> bool:
        """Whether variants of earlier motifs were among the best."""
        sample, most = self._sample, tuning.NEW_CANDIDATES * self._effort
        kept = [candidate.model for candidate in self._candidates[:most]]
        known = [*self._failures, *(model.matrix for model in kept)]
        fresh: list[Floats] = []
        for proposal in self._proposer.propose(self._pool):
            if len(fresh) < most and not is_piece(proposal, known):
                fresh.append(proposal)
                known.append(proposal)
        sketches = self._pool.map(lambda rough: sketch(sample, rough, self._method.length), fresh)
        self._rank_candidates([*kept, *sketches])
        # What is left of an earlier motif needs no finishing or test, only to be out of the way.
        had_variants = False
        while self._candidates and self._is_variant(self._candidates[0].model):
            had_variants = True
            best, *others = (candidate.model for candidate in self._candidates)
            self._mask(best, site_threshold(sample, best.matrix), 0)
            self._rank_candidates(others)
        return had_variants

    def _rank_candidates(self, models: list[Model]) -> None:
        candidates = self._pool.map(
            lambda m: _Candidate(m, log_rank(self._sample, m.matrix)), models
        )
        least = tuning.LEAST_SEARCH_COST - math.log(self._method.evalue_limit)
        self._candidates = []
        for candidate in sorted(candidates, key=lambda candidate: -candidate.promise):
            is_new = not is_piece(
                candidate.model.matrix, (c.model.matrix for c in self._candidates)
            )
            if is_new and candidate.log_rank >= least:
                self._candidates.append(candidate)

    def _settle_a_candidate(self) -> bool:
        """Whether one of the best candidates proved significant."""
        for _ in range(min(tuning.PATIENCE * self._effort, len(self._candidates))):
            candidate = self._candidates.pop(0)
            model = finish(self._sample, candidate.model, self._method.length)
            log_e = log_evalue(self._sample, model.matrix, self._pool)
            log.debug("%s has ln E = %.1f", consensus(model.matrix), log_e)
            if log_e <= math.log(self._method.evalue_limit):
                self._accept(model, log_e)
                return True
            self._failures.append(candidate.model.matrix)
        return False

    def _accept(self, model: Model, log_e: float) -> None:
        sample, matrix = self._sample, model.matrix
        threshold = site_threshold(sample, matrix)
        repeat = "simple" if is_simple_repeat(matrix) else None
        surroundings = site_counts(sample, model, sample.tests, tuning.FLANK)
        if not self._method.length and is_long_repeat(surroundings, sample.background):
            repeat = repeat or "long"
        if not self._is_variant(model):
            self._findings.append(Finding(matrix, threshold, log_e, repeat))
        self._mask(model, threshold, tuning.LONG_REPEAT_FLANK if repeat == "long" else 0)

    def _is_variant(self, model: Model) -> bool:
        return any(is_variant(model.matrix, earlier.matrix) for earlier in self._findings)

    def _mask(self, model: Model, threshold: float, flank: int) -> None:
        """Likely sites under the threshold go too, or they would return as a variant."""
        sample = self._sample
        found = expect(sample, model, sample.size)
        likely = found.hits.take(
            np.flatnonzero(found.posteriors(model.fraction) > tuning.LIKELY_SITE)
        )
        sample.mask([likely, sample.hits(model.matrix, threshold)], len(model.matrix), flank)
