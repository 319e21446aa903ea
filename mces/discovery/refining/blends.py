"""Notices a matrix that blends two motifs, as CAKMTG blends the E-boxes CAGCTG and CATATG.

The columns of one motif vary independently. Those of a blend vary together.
"""

from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.core.matrices import information, to_probabilities
from mces.discovery.refining import tuning
from mces.kernels import Hits
from mces.stats.sample import Sample


class Blend(NamedTuple):
    commoner: Floats
    rarer: Floats
    rarer_sites: Hits


def find_blend(sample: Sample, matrix: Floats, threshold: float) -> Blend | None:
    width = len(matrix)
    hits = sample.hits(matrix, threshold)
    # A palindrome's site passes on both strands, and counts once.
    twins = np.flatnonzero(hits.positions[1:] == hits.positions[:-1])
    worse = twins + (hits.scores[twins] >= hits.scores[twins + 1])
    hits = hits.take(np.delete(np.arange(len(hits.scores)), worse))
    bases = sample.text[hits.positions[:, None] + np.arange(width)]
    bases = np.where(hits.strands[:, None], 3 - bases[:, ::-1], bases)
    is_test, balance = hits.sequences < sample.tests, sample.balance(width)
    # Sums of ones are exact, in whatever order BLAS adds them.
    ones = np.eye(4, dtype=np.float32)[bases].reshape(len(bases), 4 * width)
    test, control = ((own.T @ own).astype(float) for own in (ones[is_test], ones[~is_test]))
    excess = np.maximum(test - balance * control, 0).reshape(width, 4, width, 4).swapaxes(1, 2)
    sites = excess.sum((2, 3), keepdims=True) + 1e-9
    apart = excess.sum(2, keepdims=True) * excess.sum(3, keepdims=True) / sites
    gains = np.triu((excess * np.log((excess + 1e-9) / (apart + 1e-9))).sum((2, 3)), 1)
    left, right = divmod(int(gains.argmax()), width)
    table = excess[left, right].copy()
    # Chance sites, of either set, add noise to the excess.
    noise = max(1.0, (is_test.sum() + balance**2 * (~is_test).sum()) / max(table.sum(), 1))
    if gains.max() < max(tuning.BLEND_NATS * table.sum(), tuning.BLEND_CHANCE * noise):
        return None
    bits = information(matrix, sample.background)
    lesser, greater = sorted([bits[:left].sum(), bits[right + 1 :].sum()])
    if greater >= tuning.WHOLE_CORE_BITS and lesser < 2:
        return None
    first, second = divmod(int(table.argmax()), 4)
    table[first], table[:, second] = 0, 0
    rival = np.array(divmod(int(table.argmax()), 4))
    agreeing = (bases[:, [left, right]] == rival).sum(1)
    weights = np.where(is_test, 1, -balance)

    def frequencies(agreement: int) -> Floats:
        counts = kernels.count_columns(sample.text, hits, weights * (agreeing == agreement), width)
        return to_probabilities(np.maximum(counts, 0), sample.background, 4)

    return Blend(frequencies(0), frequencies(2), hits.take(np.flatnonzero(agreeing == 2)))
