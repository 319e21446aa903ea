"""An E-value that the search has not inflated, though all of the sample took part in it.

The fitted matrix is never tested itself. A surrogate is, from a family that was fixed before the
sets were told apart, and its p-value is multiplied by the size of that family. This bound holds
however the surrogate was picked. There are two kinds of family:

- Rounded matrices, whose probabilities are multiples of 1, 1/2, 1/5 or 1/16. They are many, which
  costs a strong motif little.
- Matrices that grow from a seed word on both sets pooled. They are as few as the seeds, so they
  can vouch for a weak motif, or one in a small set.
"""

import functools
import math
from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import information
from mces.discovery.refining import tuning
from mces.discovery.refining.fitting import grow_blindly
from mces.discovery.refining.mixture import Model
from mces.discovery.refining.seeds import Seed, choose_seeds
from mces.discovery.refining.similarity import resemblance
from mces.stats.enrichment import log_rank
from mces.stats.sample import Sample


def quick_log_evalue(sample: Sample, matrix: Floats) -> float:
    """ln E, from the rounded matrices alone."""
    return -_rounded_significance(sample, matrix, log_rank(sample, matrix))


def log_evalue(sample: Sample, matrix: Floats, pool: Executor) -> float:
    """ln E. Further surrogates are tried while they could make a difference."""
    inflated = log_rank(sample, matrix)
    best = _rounded_significance(sample, matrix, inflated)
    for choice in range(tuning.SEED_CHOICES):
        could_pass = best > 0 or inflated - overfit(matrix) > 4 * tuning.CLOSE
        if best < tuning.AMPLE * inflated and (
            choice == 0 or (best < 2 * tuning.CLOSE and could_pass)
        ):
            seeds = choose_seeds(matrix, sample.background, choice)
            best = max(
                [best, *pool.map(functools.partial(_grown_significance, sample, matrix), seeds)]
            )
    return -best


def overfit(matrix: Floats) -> float:
    """About what fitting adds to the -ln p."""
    return tuning.OVERFIT_PER_COLUMN * len(matrix)


def _rounded_significance(sample: Sample, matrix: Floats, inflated: float) -> float:
    best = -math.inf
    for surrogate, log_family_size in _rounded(sample, matrix):
        if inflated - log_family_size > best:  # a surrogate hardly beats the matrix itself
            best = max(best, _significance(sample, surrogate, log_family_size))
    return best


def _significance(sample: Sample, surrogate: Floats, log_family_size: float) -> float:
    anywhere = log_rank(sample, surrogate) + math.log(1 - tuning.CENTRAL_FRACTION)
    if anywhere > log_family_size / 2 + tuning.CLOSE:  # or it has no chance
        central = log_rank(sample, surrogate, central=True) + math.log(tuning.CENTRAL_FRACTION)
        return max(anywhere, central) - log_family_size
    return anywhere - log_family_size


def _rounded(sample: Sample, matrix: Floats) -> Iterator[tuple[Floats, float]]:
    bits = information(matrix, sample.background)
    fraction = tuning.ROUNDED_FRACTION / len(tuning.DENOMINATORS) * sample.strands
    for denominator in tuning.DENOMINATORS:
        # Columns too weak for this grid become background, which is one more choice a column.
        strong = bits >= min(0.5 / denominator, bits.max())
        steps = np.floor(matrix * denominator)
        spare = denominator - steps.sum(1, keepdims=True)
        steps += (steps - matrix * denominator).argsort(1, kind="stable").argsort(1) < spare
        smoothing = tuning.ROUNDED_SMOOTHING / denominator**0.5
        rounded = (1 - smoothing) * steps / denominator + smoothing * sample.background
        kept = np.flatnonzero(strong)
        rounded = np.where(strong[:, None], rounded, sample.background)[kept[0] : kept[-1] + 1]
        width, choices = len(rounded), math.comb(denominator + 3, 3) + 1
        # The shares 1 / (w (w + 1)) of all widths add up to one.
        yield rounded, width * math.log(choices) + math.log(width * (width + 1) / fraction)


def _grown_significance(sample: Sample, matrix: Floats, seed: Seed) -> float:
    grown = grow_blindly(sample, Model(seed.matrix(sample.background), tuning.SEED_FRACTION)).matrix
    if resemblance(matrix, grown) < tuning.SAME_WHOLE:  # it would vouch for another motif
        return -math.inf
    found = _significance(
        sample, grown, math.log(len(tuning.SEED_HALVES) / (1 - tuning.ROUNDED_FRACTION))
    )
    # Ranking the seed takes a pass over the sample, and matters only near the limit.
    return found - seed.log_cost(sample, ranked=tuning.CLOSE < found < 10 * tuning.CLOSE)
