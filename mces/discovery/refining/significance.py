"""An E-value that the search has not inflated, though all of the sample took part in it.

The fitted matrix is never tested itself. A surrogate is, from a family that was fixed before the
sets were told apart, and its p-value is multiplied by the size of that family. That allows for
any way of picking the surrogate. There are two kinds of family:

- Rounded matrices, whose probabilities are multiples of 1, 1/2, 1/5 or 1/16. They are many, which
  costs a strong motif little.
- Matrices that grow from a seed word on both sets pooled. They are as few as the seeds, so they
  can vouch for a weak motif, or one in a small set.
"""

import functools
import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace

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


@dataclass(frozen=True)
class Surrogate:
    matrix: Floats
    log_family_size: float  # over the part of the error rate that family and weighting have
    log_rank: float  # -ln p in the sample
    is_central: bool

    def significance(self, scale: float = 1) -> float:
        """-ln E, or a guess at it for sets `scale` times as large."""
        return scale * self.log_rank - self.log_family_size


def quick_log_evalue(sample: Sample, matrix: Floats) -> float:
    """ln E, from the rounded matrices alone."""
    return -rounded_surrogate(sample, matrix, 1).significance()


def rounded_surrogate(sample: Sample, matrix: Floats, scale: float) -> Surrogate:
    tested = _test_rounded(sample, matrix, log_rank(sample, matrix), scale)
    return max(tested, key=lambda surrogate: surrogate.significance(scale))


def assess(
    sample: Sample, matrix: Floats, inflated: float, scale: float, pool: Executor
) -> tuple[Surrogate, Surrogate]:
    """The best surrogate, and the one that should do best on sets `scale` times as large.

    `inflated` is the matrix's own -ln p. Further surrogates are tried while they could matter.
    """
    tested = _test_rounded(sample, matrix, inflated, scale)
    for choice in range(tuning.SEED_CHOICES):
        best = max(surrogate.significance() for surrogate in tested)
        could_pass = best > 0 or inflated - overfit(matrix) > 4 * tuning.CLOSE
        is_close = best < 2 * tuning.CLOSE and could_pass
        if best >= tuning.AMPLE * inflated or (choice and not is_close):
            break
        seeds = list(choose_seeds(matrix, sample.background, choice))
        grow = functools.partial(_test_grown, sample, matrix)
        # Two at a time, since a motif that is safe by then needs no more.
        for pair in (seeds[1:3], seeds[:1] + seeds[3:]):
            tested += filter(None, pool.map(grow, pair))
            if max(surrogate.significance() for surrogate in tested) > tuning.SAFE:
                break
    best_there = max(tested, key=lambda surrogate: surrogate.significance(scale))
    return max(tested, key=Surrogate.significance), best_there


def overfit(matrix: Floats) -> float:
    """About what fitting adds to the -ln p."""
    return tuning.OVERFIT_PER_COLUMN * len(matrix)


def _test_rounded(sample: Sample, matrix: Floats, inflated: float, scale: float) -> list[Surrogate]:
    tested: list[Surrogate] = []
    for rounded, log_family_size in _rounded(sample, matrix):
        best = max((surrogate.significance(scale) for surrogate in tested), default=-math.inf)
        if scale * inflated - log_family_size > best:  # a surrogate hardly beats the matrix itself
            tested.append(_test(sample, rounded, log_family_size))
    return tested


def _test(sample: Sample, matrix: Floats, log_family_size: float) -> Surrogate:
    def weighted(is_central: bool, part: float) -> Surrogate:
        found = log_rank(sample, matrix, central=is_central)
        return Surrogate(matrix, log_family_size - math.log(part), found, is_central)

    anywhere = weighted(False, 1 - tuning.CENTRAL_FRACTION)
    if anywhere.significance() <= tuning.CLOSE - log_family_size / 2:  # it has no chance
        return anywhere
    return max(anywhere, weighted(True, tuning.CENTRAL_FRACTION), key=Surrogate.significance)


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


def _test_grown(sample: Sample, matrix: Floats, seed: Seed) -> Surrogate | None:
    grown = grow_blindly(sample, Model(seed.matrix(sample.background), tuning.SEED_FRACTION)).matrix
    if resemblance(matrix, grown) < tuning.SAME_WHOLE:  # it would vouch for another motif
        return None
    lengths = math.log(len(tuning.SEED_HALVES) / (1 - tuning.ROUNDED_FRACTION))
    tested = _test(sample, grown, lengths)
    # Ranking the seed takes a pass over the sample, and matters only near the limit.
    is_near = tuning.CLOSE < tested.significance() < 8 * tuning.CLOSE
    return replace(
        tested, log_family_size=tested.log_family_size + seed.log_cost(sample, ranked=is_near)
    )
