"""Finds motifs one after another: propose, fit the best, test it, mask its sites."""

import logging
import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import consensus
from mces.core.options import Method
from mces.discovery.refining import tuning
from mces.discovery.refining.findings import Finding, finding_of
from mces.discovery.refining.fitting import finish, sample_to_test_on, sketch
from mces.discovery.refining.gapped import gapped_proposals
from mces.discovery.refining.mixture import Model, expect
from mces.discovery.refining.proposals import Proposer
from mces.discovery.refining.shape import is_simple_repeat
from mces.discovery.refining.significance import Surrogate, assess, overfit
from mces.discovery.refining.similarity import is_piece, is_variant
from mces.stats.enrichment import log_rank, site_threshold
from mces.stats.local_shuffle import LocalShuffle
from mces.stats.sample import Sample

log = logging.getLogger("mces")


@dataclass(frozen=True)
class _Candidate:
    model: Model
    log_rank: float

    @property
    def promise(self) -> float:
        return self.log_rank - overfit(self.model.matrix)


class Search:
    """`scale` is how many times larger the sets are than the sample."""

    def __init__(
        self, sample: Sample, proposer: Proposer, method: Method, pool: Executor, scale: float = 1
    ) -> None:
        self._sample, self._proposer, self._method, self._pool = sample, proposer, method, pool
        self._scale = scale
        self._least = tuning.LEAST_SEARCH_COST - math.log(method.evalue_limit)  # -ln p
        self._effort = tuning.SMALL_SAMPLE_EFFORT if len(sample.text) < tuning.SMALL_SAMPLE else 1
        self.local = LocalShuffle(sample, method.seed)
        self._findings: list[Finding] = []
        self._candidates: list[_Candidate] = []
        self._failures: list[Floats] = []

    def run(self, on_found: Callable[[Finding], None] = lambda _: None) -> list[Finding]:
        """The significant motifs, in the order that they were found and masked."""
        limit = self._method.evalue_limit
        for _ in range(self._method.max_motifs + tuning.EXTRA_ROUNDS):
            if self.fraction_found() == 1:
                break
            known = len(self._findings)
            had_variants = self._renew_candidates(self._proposer.propose(self._pool, self.local))
            # Variants may have kept better proposals out, so failing after them ends nothing.
            if not self._settle_a_candidate(limit) and not had_variants:
                self._candidates = []
                self._renew_candidates(gapped_proposals(self._sample))
                if not self._settle_a_candidate(limit * tuning.SECOND_TRY_FRACTION):
                    break
            for found in self._findings[known:]:
                on_found(found)
        return self._findings

    def fraction_found(self) -> float:
        """Of the motifs that are wanted. The search may end sooner."""
        return sum(not found.repeat for found in self._findings) / self._method.max_motifs

    def _renew_candidates(self, proposals: list[Floats]) -> bool:
        """Whether variants of earlier motifs were among the best."""
        sample, most = self._sample, tuning.NEW_CANDIDATES * self._effort
        kept = [candidate.model for candidate in self._candidates[:most]]
        known = [*self._failures, *(model.matrix for model in kept)]
        fresh: list[Floats] = []
        for proposal in proposals:
            if not is_piece(proposal, known):
                fresh.append(proposal)
                known.append(proposal)
            if len(fresh) == most:
                break
        sketches = self._pool.map(lambda rough: sketch(sample, rough, self._method.length), fresh)
        self._rank_candidates([*kept, *sketches])
        # What is left of an earlier motif needs no finishing or test, only to be out of the way.
        had_variants = False
        while self._candidates and self._is_variant(self._candidates[0].model.matrix):
            had_variants = True
            best, *others = (candidate.model for candidate in self._candidates)
            self._mask(sample, best, site_threshold(sample, best.matrix), 0)
            self._rank_candidates(others)
        return had_variants

    def _rank_candidates(self, models: Iterable[Model]) -> None:
        def tested(model: Model) -> _Candidate:
            matrix = model.matrix
            return _Candidate(model, log_rank(sample_to_test_on(self._sample, matrix), matrix))

        candidates = self._pool.map(tested, models)
        self._candidates = []
        for candidate in sorted(candidates, key=lambda candidate: -candidate.promise):
            better = (other.model.matrix for other in self._candidates)
            if candidate.log_rank >= self._least and not is_piece(candidate.model.matrix, better):
                self._candidates.append(candidate)

    def _settle_a_candidate(self, evalue_limit: float) -> bool:
        """Whether one of the best candidates proved significant."""
        attempts = tuning.PATIENCE * self._effort
        while attempts and self._candidates:
            candidate = self._candidates.pop(0)
            rough = candidate.model.matrix
            if self._outlasts_shuffle(rough, candidate.log_rank, tuning.ROUGH_LOCAL_EVIDENCE):
                attempts -= 1
                if self._settle(candidate.model, math.log(evalue_limit)):
                    return True
            self._failures.append(rough)
        return False

    def _settle(self, candidate: Model, log_limit: float) -> bool:
        finished = finish(self._sample, candidate, self._method.length)
        model, matrix = finished.model, finished.model.matrix
        sample = sample_to_test_on(finished.polish.sample, matrix)
        own = log_rank(sample, matrix)
        # A fit that went astray must not pass on the strength of a surrogate that did not.
        if own < self._least or not self._outlasts_shuffle(matrix, own, tuning.LOCAL_EVIDENCE):
            return False
        surrogate, best_beyond = assess(sample, matrix, own, self._scale, self._pool)
        log.debug("%s has ln E = %.1f", consensus(matrix), -surrogate.significance())
        if -surrogate.significance() > log_limit:
            return False
        threshold = site_threshold(sample, matrix)
        explained = self.local.explained(matrix, threshold)
        log_e = self._allowing_for_composition(surrogate, explained)
        if log_e > log_limit:
            return False
        found = finding_of(finished, threshold, log_e, best_beyond)
        if not self._is_variant(matrix):
            self._findings.append(
                replace(found, follows_composition=explained > tuning.LOCAL_EXCESS)
            )
        self._mask(sample, model, threshold - tuning.MASK_MARGIN, found.masked_flank)
        return True

    def _allowing_for_composition(self, surrogate: Surrogate, explained: float) -> float:
        """ln E, if local shuffles have that part of the motif's excess of sites."""
        if explained > tuning.LOCAL_EXCESS:
            beyond = log_rank(self.local.sample, surrogate.matrix, central=surrogate.is_central)
            return surrogate.log_family_size - min(beyond / self.local.power, surrogate.log_rank)
        # A -ln p grows with the square of the excess.
        left = 1 - max(explained - tuning.GIVEN_BACK, 0)
        return -surrogate.significance(left**2)

    def _outlasts_shuffle(self, matrix: Floats, against_control: float, least: float) -> bool:
        """Whether the matrix is more than local composition. A lenient limit admits noise too."""
        # Runs of TG, say, partly survive the shuffle, and no patch of GC or AT makes them.
        is_mixed_run = is_simple_repeat(matrix) and abs(matrix[:, 1:3].sum(1).mean() - 0.5) < 0.2
        if self._method.evalue_limit > 1 or is_mixed_run:
            return True
        return log_rank(self.local.sample, matrix) >= least * self.local.power * against_control

    def _is_variant(self, matrix: Floats) -> bool:
        return any(is_variant(matrix, earlier.matrix) for earlier in self._findings)

    def _mask(self, fitted_on: Sample, model: Model, threshold: float, flank: int) -> None:
        """Likely sites under the threshold go too, or they would return as a variant."""
        found = expect(fitted_on, model, fitted_on.size)
        likely = np.flatnonzero(found.posteriors(model.fraction) > tuning.LIKELY_SITE)
        sites = [found.hits.take(likely), fitted_on.hits(model.matrix, threshold)]
        self._sample.mask(sites, len(model.matrix), flank)
        self.local.follow_masks()
