"""Finds motifs one after another: propose, fit the best, test it, set its sites aside."""

import math
import os
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats
from mces.matrices import consensus
from mces.options import Method
from mces.refining.contrast import discriminate
from mces.refining.enrichment import rank_sequences
from mces.refining.fitting import finish, reshape
from mces.refining.mixture import Model
from mces.refining.proposals import Proposer
from mces.refining.sample import Sample
from mces.refining.shape import is_simple_repeat, resemblance
from mces.refining.significance import log_evalue

DRAFTS = int(os.environ.get("DRAFTS", 6))  # new proposals that are fitted roughly in each round
PATIENCE = 3  # failures in a row that end the search
MOST_SET_ASIDE = 6  # repeats and variants of earlier motifs, which do not count as motifs
SAME_MOTIF = 0.75
SAME_DRAFT = 0.85


@dataclass(frozen=True)
class Finding:
    matrix: Floats
    threshold: float  # in nats, against the sample's background
    log_evalue: float
    simple_repeat: bool


@dataclass(frozen=True)
class _Draft:
    model: Model
    promise: float


class Search:
    def __init__(self, sample: Sample, proposer: Proposer, method: Method, pool: Executor) -> None:
        self._sample, self._proposer, self._method, self._pool = sample, proposer, method, pool
        self._findings: list[Finding] = []
        self._drafts: list[_Draft] = []
        self._tried: list[Floats] = []

    def run(self) -> list[Finding]:
        """The significant motifs by E-value, with simple repeats last."""
        wanted = self._method.max_motifs
        for _ in range(wanted + MOST_SET_ASIDE):
            if sum(not found.simple_repeat for found in self._findings) == wanted:
                break
            self._renew_drafts()
            if not self._settle_best_draft():
                break
        return sorted(self._findings, key=lambda f: (f.simple_repeat, f.log_evalue))[:wanted]

    def _renew_drafts(self) -> None:
        kept = [draft.model for draft in self._drafts[:DRAFTS]]
        fresh: list[Floats] = []
        for matrix in self._proposer.propose():
            known = [*fresh, *self._tried, *(model.matrix for model in kept)]
            if len(fresh) < DRAFTS and all(resemblance(matrix, m) < SAME_DRAFT for m in known):
                fresh.append(matrix)
        models = [*kept, *self._pool.map(self._fit_roughly, fresh)]
        drafts = sorted(self._pool.map(self._appraise, models), key=lambda draft: -draft.promise)
        self._drafts = []
        for draft in drafts:
            better = (other.model.matrix for other in self._drafts)
            if all(resemblance(draft.model.matrix, matrix) < SAME_DRAFT for matrix in better):
                self._drafts.append(draft)
        if os.environ.get("DEBUG"):
            print("fresh", [consensus(m) for m in fresh])
            print("drafts", [(consensus(d.model.matrix), round(d.promise)) for d in self._drafts])

    def _fit_roughly(self, matrix: Floats) -> Model:
        sample, length = self._sample, self._method.length
        model = discriminate(sample, Model(0.9 * matrix + 0.1 * sample.background), 2)
        return discriminate(sample, reshape(sample, model, sample.tests, length), 2)

    def _appraise(self, model: Model) -> _Draft:
        # About what fitting gains on noise: half a nat for each of three numbers a column.
        overfit = 1.5 * len(model.matrix)
        return _Draft(model, rank_sequences(self._sample, model.matrix).evidence() - overfit)

    def _settle_best_draft(self) -> bool:
        """Whether a draft proved significant and had its sites set aside."""
        sample = self._sample
        for _ in range(min(PATIENCE, len(self._drafts))):
            draft = self._drafts.pop(0).model
            matrix = finish(sample, draft, self._method.length).matrix
            log_e = log_evalue(sample, matrix)
            if os.environ.get("DEBUG"):
                print("  ->", consensus(matrix), round(log_e, 1), round(rank_sequences(sample, matrix).evidence(), 1))
            if log_e > math.log(self._method.evalue_limit):
                self._tried.append(draft.matrix)
                continue
            threshold = rank_sequences(sample, matrix).threshold()
            if all(resemblance(matrix, earlier.matrix) < SAME_MOTIF for earlier in self._findings):
                self._findings.append(Finding(matrix, threshold, log_e, is_simple_repeat(matrix)))
            sample.set_aside(np.asarray(sample.hits(matrix, threshold).positions), len(matrix))
            return True
        return False
