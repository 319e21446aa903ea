"""Fits a matrix against the control: to tell which sequences are peaks, not just to fit them.

The log odds that a sequence is a peak are a constant plus the log of its ZOOPS likelihood ratio.
That ratio is against the sequence's own composition, so composition earns the matrix nothing.
"""

import math
import os

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.refining.mixture import Model, expect
from mces.refining.sample import Sample

# The weight of the plain likelihood. It holds the matrix where the control has nothing to say.
ANCHOR = float(os.environ.get("ANCHOR", 0.1))


def discriminate(sample: Sample, model: Model, rounds: int) -> Model:
    tests, width = sample.tests, len(model.matrix)
    intercept = math.log(tests / (sample.size - tests))
    for _ in range(rounds):
        found = expect(sample, model, sample.size)
        share = found.best_share(model.share, tests)
        likelihoods = found.likelihoods(share)
        intercept, peak_chances = _fit_intercept(likelihoods, tests, intercept)
        posteriors = found.posteriors(share)
        split = int(np.searchsorted(found.hits.sequences, tests))
        in_test, in_control = found.hits.part(0, split), found.hits.part(split, None)
        # Sites pull by how wrongly their sequence is classed: towards them in a peak, else away.
        pull = (1 + ANCHOR - peak_chances)[in_test.sequences] * posteriors[:split]
        push = peak_chances[in_control.sequences] * posteriors[split:]
        towards = kernels.count_columns(sample.text, in_test, pull, width)
        away = kernels.count_columns(sample.text, in_control, push, width)
        away += max(pull.sum() - push.sum(), ANCHOR * posteriors[:split].sum()) * model.matrix
        prior = 0.5 * sample.background
        matrix = model.matrix * (towards + prior) / (away + 0.5 * model.matrix)
        model = Model(matrix / matrix.sum(1, keepdims=True), share)
    return model


def _fit_intercept(likelihoods: Floats, tests: int, intercept: float) -> tuple[float, Floats]:
    """Newton steps, after which the chances of being a peak add up to the number of peaks."""
    for _ in range(3):
        odds = likelihoods * math.exp(intercept)
        chances = odds / (1 + odds)
        step = (tests - chances.sum()) / max((chances * (1 - chances)).sum(), 1e-9)
        intercept += min(max(float(step), -1), 1)
    return intercept, chances
