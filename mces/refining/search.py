"""Finds motifs one after another: propose, fit the best, test it, set its sites aside."""

import logging
import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats
from mces.matrices import consensus
from mces.options import Method
from mces.refining.enrichment import evidence, site_threshold
from mces.refining.fitting import finish, sketch
from mces.refining.likeness import is_piece, is_variant
from mces.refining.mixture import Model, expect, site_counts
from mces.refining.proposals import Proposer
from mces.refining.sample import Sample
from mces.refining.shape import FLANK, is_long_repeat, is_simple_repeat
from mces.refining.significance import log_evalue, overfit

log = logging.getLogger("mces")

NEW_DRAFTS = 6  # proposals that are sketched in each round
PATIENCE = 3  # failures in a row that end the search
SMALL_SAMPLE = 300_000  # letters under which drafts are hard to rank, and cheap, so more are tried
EXTRA_ROUNDS = 8  # for repeats and variants of earlier motifs, which do not count as motifs
LEAST_SEARCH_COST = 5.0  # nats by which any E-value is worse than its draft's evidence
LONG_REPEAT_FLANK = 300


@dataclass(frozen=True)
class Finding:
    matrix: Floats
    threshold: float  # in nats, against the sample's background
    log_evalue: float
    repeat: str | None


@dataclass(frozen=True)
class _Draft:
    model: Model
    evidence: float

    @property
    def promise(self) -> float:
        return self.evidence - overfit(self.model.matrix)


class Search:
    def __init__(self, sample: Sample, proposer: Proposer, method: Method, pool: Executor) -> None:
        self._sample, self._proposer, self._method, self._pool = sample, proposer, method, pool
        self._effort = 3 if len(sample.text) < SMALL_SAMPLE else 1
        self._findings: list[Finding] = []
        self._drafts: list[_Draft] = []
        self._failures: list[Floats] = []

    def run(self) -> list[Finding]:
        """The significant motifs by E-value, with repeats last."""
        wanted = self._method.max_motifs
        for _ in range(wanted + EXTRA_ROUNDS):
            if sum(not found.repeat for found in self._findings) == wanted:
                break
            self._renew_drafts()
            if not self._settle_a_draft():
                break
        return sorted(self._findings, key=lambda f: (bool(f.repeat), f.log_evalue))[:wanted]

    def _renew_drafts(self) -> None:
        sample, most = self._sample, NEW_DRAFTS * self._effort
        kept = [draft.model for draft in self._drafts[:most]]
        known = [*self._failures, *(model.matrix for model in kept)]
        fresh: list[Floats] = []
        for proposal in self._proposer.propose(self._pool):
            if len(fresh) < most and not any(is_piece(proposal, other) for other in known):
                fresh.append(proposal)
                known.append(proposal)
        models = [*kept, *self._pool.map(lambda p: sketch(sample, p, self._method.length), fresh)]
        drafts = self._pool.map(lambda model: _Draft(model, evidence(sample, model.matrix)), models)
        least = LEAST_SEARCH_COST - math.log(self._method.evalue_limit)
        self._drafts = []
        for draft in sorted(drafts, key=lambda draft: -draft.promise):
            is_new = not any(is_piece(draft.model.matrix, d.model.matrix) for d in self._drafts)
            if is_new and draft.evidence >= least:
                self._drafts.append(draft)

    def _settle_a_draft(self) -> bool:
        """Whether one of the best drafts proved significant."""
        for _ in range(min(PATIENCE * self._effort, len(self._drafts))):
            draft = self._drafts.pop(0)
            model = finish(self._sample, draft.model, self._method.length)
            log_e = log_evalue(self._sample, model.matrix, self._pool)
            log.debug("%s has ln E = %.1f", consensus(model.matrix), log_e)
            if log_e <= math.log(self._method.evalue_limit):
                self._accept(model, log_e)
                return True
            self._failures.append(draft.model.matrix)
        return False

    def _accept(self, model: Model, log_e: float) -> None:
        sample, matrix = self._sample, model.matrix
        threshold = site_threshold(sample, matrix)
        repeat = "simple" if is_simple_repeat(matrix) else None
        too_long = is_long_repeat(
            site_counts(sample, model, sample.tests, FLANK), sample.background
        )
        if too_long and not self._method.length:
            repeat = repeat or "long"
        if not any(is_variant(matrix, earlier.matrix) for earlier in self._findings):
            self._findings.append(Finding(matrix, threshold, log_e, repeat))

        # Weak sites go too where they are likelier than not, or they would return as a variant.
        found = expect(sample, model, sample.size)
        likely = found.hits.take(np.flatnonzero(found.posteriors(model.share) > 0.5))
        flank = LONG_REPEAT_FLANK if repeat == "long" else 0
        sample.set_aside([likely, sample.hits(matrix, threshold)], len(matrix), flank)
