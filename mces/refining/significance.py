"""An E-value that the search has not inflated, though all of the sample took part in it.

The fitted matrix is never tested itself. A stand-in is, from a family that was fixed before the
sets were told apart, and its p-value is multiplied by the size of that family. This bound holds
however the stand-in was picked. There are two kinds of family:

- Rounded matrices, whose probabilities are multiples of 1, 1/2, 1/4 or 1/8. They are many, which
  costs a strong motif little.
- Matrices that grow from a short word on both sets pooled. They are as few as the words, so they
  can vouch for a weak motif, or one in a small set.
"""

import math
import os
from collections.abc import Iterator

import numpy as np

from mces.arrays import Floats
from mces.matrices import information
from mces.refining.enrichment import rank_sequences
from mces.refining.fitting import grow
from mces.refining.mixture import Model
from mces.refining.sample import Sample
from mces.refining.shape import resemblance

DENOMINATORS = (1, 2, 4, 8)
WORD_LENGTHS = (6, 8, 10, 12)
# Evidence from which on the cheap stand-ins are good enough.
AMPLE = 200.0
_FAMILIES = len(DENOMINATORS) + len(WORD_LENGTHS)
_SAME_MOTIF = 0.75
_SMOOTHING = 0.06


def log_evalue(sample: Sample, matrix: Floats, *, thorough: bool = True) -> float:
    """ln E. Without `thorough` it is quicker, and no lower."""
    best = max(_evidence(sample, *stand_in) for stand_in in _rounded(sample, matrix))
    if thorough and best < AMPLE:
        best = max([best, *(_evidence(sample, *stand_in) for stand_in in _grown(sample, matrix))])
    return math.log(_FAMILIES) - best


def _evidence(sample: Sample, stand_in: Floats, log_family_size: float) -> float:
    return rank_sequences(sample, stand_in).evidence() - log_family_size


def _rounded(sample: Sample, matrix: Floats) -> Iterator[tuple[Floats, float]]:
    bits = information(matrix, sample.background)
    for denominator in DENOMINATORS:
        # Columns too weak for this grid become background, which is one more choice a column.
        strong = bits >= min(0.5 / denominator, bits.max())
        steps = np.floor(matrix * denominator)
        spare = denominator - steps.sum(1, keepdims=True)
        steps += (steps - matrix * denominator).argsort(1, kind="stable").argsort(1) < spare
        smoothing = _SMOOTHING * 2 / (1 + denominator) ** 0.5
        rounded = (1 - smoothing) * steps / denominator + smoothing * sample.background
        kept = np.flatnonzero(strong)
        rounded = np.where(strong[:, None], rounded, sample.background)[kept[0] : kept[-1] + 1]
        width, choices = len(rounded), math.comb(denominator + 3, 3) + 1
        # The shares 1 / (w (w + 1)) of all widths add up to one.
        yield rounded, width * math.log(choices) + math.log(width * (width + 1))


def _grown(sample: Sample, matrix: Floats) -> Iterator[tuple[Floats, float]]:
    certainty = np.log(matrix.max(1) / sample.background[matrix.argmax(1)])
    for length in WORD_LENGTHS:
        if length > len(matrix):
            return
        first = int(np.convolve(certainty, np.ones(length), "valid").argmax())
        word = np.eye(4)[matrix[first : first + length].argmax(1)]
        seed = Model(0.85 * word + 0.15 * sample.background, 0.03)
        grown = grow(sample, seed, sample.size, None).matrix
        if os.environ.get("DEBUG"):
            from mces.matrices import consensus
            print("    blind", length, consensus(grown), round(resemblance(matrix, grown), 2), round(rank_sequences(sample, grown).evidence(), 1))
        if resemblance(matrix, grown) >= _SAME_MOTIF:  # or it would vouch for another motif
            yield grown, math.log(4**length / sample.strands)
