"""The model of a motif: a sequence holds one site or none (ZOOPS), on its class's background."""

import math
from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.core.matrices import information, to_probabilities
from mces.discovery.refining import tuning
from mces.kernels import Hits
from mces.stats.sample import Sample


@dataclass(frozen=True)
class Model:
    matrix: Floats
    fraction: float = tuning.FIRST_FRACTION  # of the sequences that hold a site


@dataclass(frozen=True)
class Expectation:
    """Where a model puts the sites of the first `len(ratios)` sequences."""

    hits: Hits
    hit_ratios: Floats  # each window's part of its sequence's ratio
    ratios: Floats  # each sequence's likelihood with a site, over that without one

    def likelihoods(self, fraction: float) -> Floats:
        return 1 - fraction + fraction * self.ratios

    def posteriors(self, fraction: float) -> Floats:
        return self.hit_ratios * (fraction / self.likelihoods(fraction))[self.hits.sequences]

    def best_fraction(self, fraction: float) -> float:
        for _ in range(3):
            fraction = float((fraction * self.ratios / self.likelihoods(fraction)).mean())
        return float(np.clip(fraction, *tuning.FRACTION_RANGE))


def expect(sample: Sample, model: Model, sequences: int) -> Expectation:
    width = len(model.matrix)
    windows = np.maximum(sample.windows(width)[:sequences], 1)
    floor = math.log(tuning.NEGLIGIBLE_ODDS * windows.mean() / min(model.fraction, 0.5))
    # A typical site must be seen, however long the sequences or short the motif.
    typical = float(information(model.matrix, sample.background).sum()) * math.log(2)
    hits = sample.hits(model.matrix, max(min(floor, typical - 1), 2), sequences)
    hit_ratios = np.exp(sample.class_scores(hits, width)) / windows[hits.sequences]
    return Expectation(
        hits, hit_ratios, np.bincount(hits.sequences, hit_ratios, sequences).astype(float)
    )


def site_counts(sample: Sample, model: Model, sequences: int, flank: int) -> Floats:
    """The expected bases of the sites and their flanks."""
    found = expect(sample, model, sequences)
    weights = found.posteriors(model.fraction)
    return kernels.count_columns(sample.text, found.hits, weights, len(model.matrix), flank)


def maximise(sample: Sample, model: Model, sequences: int, rounds: int) -> Model:
    """Expectation maximisation, which does not know which set is which."""
    for _ in range(rounds):
        found = expect(sample, model, sequences)
        fraction = found.best_fraction(model.fraction)
        counts = kernels.count_columns(
            sample.text, found.hits, found.posteriors(fraction), len(model.matrix)
        )
        model = Model(to_probabilities(counts, sample.background), fraction)
    return model
