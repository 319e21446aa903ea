"""How much a matrix owes to the very sequences that it was fitted on, by cross-fitting."""

from typing import NamedTuple

import numpy as np

from mces.arrays import Flags, Floats
from mces.discovery.refining import tuning
from mces.discovery.refining.polishing import Polish
from mces.stats.sample import Sample


class Optimism(NamedTuple):
    """Sequences with a site, as counted less as fresh ones would count."""

    test: float = 0
    control: float = 0  # mostly negative


def measure_optimism(polish: Polish, matrix: Floats, threshold: float) -> Optimism:
    """Each fold is scanned with the matrix that the other folds give."""
    sample = polish.sample
    counted = _holders(sample, matrix, threshold)
    if counted[sample.tests :].sum() >= tuning.PLENTY_PER_COLUMN * len(matrix):
        return Optimism()
    # The sample is in order of hash, and the shuffles of a sequence follow in that order.
    folds = np.arange(sample.size) % sample.tests % tuning.FOLDS
    fresh = np.zeros(sample.size, bool)
    for fold in range(tuning.FOLDS):
        fresh |= _holders(sample, polish.matrix(folds != fold), threshold) & (folds == fold)
    surplus = counted.astype(int) - fresh
    test, control = np.add.reduceat(surplus, [0, sample.tests]) * tuning.OPTIMISM_FACTOR
    # The threshold was put just under a peak's site, and just over a control's.
    return Optimism(float(test) + 1, float(control) - 0.5)


def _holders(sample: Sample, matrix: Floats, threshold: float) -> Flags:
    flags: Flags = np.bincount(sample.hits(matrix, threshold).sequences, None, sample.size) > 0
    return flags
