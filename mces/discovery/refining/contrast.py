"""Fits a matrix against the control: to tell which sequences are peaks, not just to fit them.

The log odds that a sequence is a peak are a constant plus the log of its ZOOPS likelihood ratio.
That ratio allows for composition, so composition earns the matrix nothing.
"""

import math

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.discovery.refining import tuning
from mces.discovery.refining.mixture import Expectation, Model, expect
from mces.stats.sample import Sample


def discriminate(sample: Sample, model: Model, rounds: int) -> Model:
    """Each round scales a letter's probability by the pull towards it over the push from it."""
    tests, width = sample.tests, len(model.matrix)
    balance = tests / (sample.size - tests)
    for _ in range(rounds):
        found = expect(sample, model, sample.size)
        fraction, peak_chances = _fit_fraction(found, model.fraction, tests)
        anchor = tuning.ANCHOR + (tuning.FEW_SITES / (fraction * tests)) ** 2
        split = int(np.searchsorted(found.hits.sequences, tests))
        in_test, in_control = found.hits.take(slice(split)), found.hits.take(slice(split, None))
        # A site counts by how wrongly its sequence is classed.
        sites = found.posteriors(fraction)
        pull = (1 + anchor - peak_chances[in_test.sequences]) * sites[:split]
        push = (anchor * balance + peak_chances[in_control.sequences]) * sites[split:]
        towards = kernels.count_columns(sample.text, in_test, pull, width)
        away = kernels.count_columns(sample.text, in_control, push, width)
        surplus = pull.sum() - push.sum()
        towards += max(-surplus, 0) * model.matrix + tuning.STEP_PSEUDOCOUNT * sample.background
        away += (max(surplus, 0) + tuning.STEP_PSEUDOCOUNT) * model.matrix
        matrix = model.matrix * towards / away
        model = Model(matrix / matrix.sum(1, keepdims=True), fraction)
    return model


def _fit_fraction(found: Expectation, fraction: float, tests: int) -> tuple[float, Floats]:
    """The fraction of peaks with a site, and each sequence's chance of being a peak under it."""
    base_odds = tests / (len(found.ratios) - tests)
    for step in range(4):
        likelihoods = found.likelihoods(fraction)
        chances = 1 - 1 / (1 + base_odds * likelihoods)
        # A Newton step towards chances that add up to the number of peaks.
        change = (tests - chances.sum()) / max((chances * (1 - chances)).sum(), 1e-9)
        base_odds *= math.exp(min(max(change, -1), 1))
        if 0 < step < 3:
            holds = 1 - (1 - fraction) / likelihoods
            pull, push = ((1 - chances) * holds)[:tests].sum(), (chances * holds)[tests:].sum()
            odds = fraction / (1 - fraction) * (pull + 1) / (push + 1)
            fraction = float(np.clip(odds / (1 + odds), *tuning.FRACTION_RANGE))
    return fraction, chances
