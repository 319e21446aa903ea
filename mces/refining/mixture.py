"""Fits a matrix by expectation maximisation: a sequence holds one site or none (ZOOPS)."""

import math
from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.kernels import Hits
from mces.matrices import to_probabilities
from mces.refining.sample import Sample

NEGLIGIBLE = 0.02  # the odds of being a site under which a window is not looked at
_SHARE_RANGE = (0.002, 0.95)


@dataclass(frozen=True)
class Model:
    matrix: Floats
    share: float = 0.1  # of the sequences that hold a site


@dataclass(frozen=True)
class Expectation:
    """Where a model puts the sites of the first `len(ratios)` sequences."""

    hits: Hits
    hit_ratios: Floats  # each window's part of its sequence's ratio
    ratios: Floats  # each sequence's likelihood with a site, over that without one

    def likelihoods(self, share: float) -> Floats:
        return 1 - share + share * self.ratios

    def posteriors(self, share: float) -> Floats:
        return self.hit_ratios * (share / self.likelihoods(share))[self.hits.sequences]

    def best_share(self, share: float, sequences: int | None = None) -> float:
        ratios = self.ratios[:sequences]
        for _ in range(3):
            share = float((share * ratios / (1 - share + share * ratios)).mean())
        return min(max(share, _SHARE_RANGE[0]), _SHARE_RANGE[1])


def expect(sample: Sample, model: Model, sequences: int) -> Expectation:
    width = len(model.matrix)
    windows = np.maximum(sample.windows(width)[:sequences], 1)
    floor = math.log(NEGLIGIBLE * windows.mean() / min(model.share, 0.5))
    hits = sample.hits(model.matrix, min(floor, _highest_floor(sample, model.matrix)), sequences)
    hit_ratios = np.exp(sample.local_scores(hits, width)) / windows[hits.sequences]
    return Expectation(hits, hit_ratios, np.bincount(hits.sequences, hit_ratios, sequences))


def site_counts(sample: Sample, model: Model, sequences: int, flank: int = 0) -> tuple[Floats, float]:
    """The expected letters of the sites and their flanks, and the new share."""
    found = expect(sample, model, sequences)
    share = found.best_share(model.share)
    width = len(model.matrix)
    return kernels.count_columns(sample.text, found.hits, found.posteriors(share), width, flank), share


def maximise(sample: Sample, model: Model, sequences: int, rounds: int) -> Model:
    for _ in range(rounds):
        counts, share = site_counts(sample, model, sequences)
        model = Model(to_probabilities(counts, sample.background), share)
    return model


def _highest_floor(sample: Sample, matrix: Floats) -> float:
    """A typical site must be seen, however long the sequences or short the motif."""
    return max(float((matrix * np.log(matrix / sample.background)).sum()) - 1, 2)
