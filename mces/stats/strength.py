"""Tests whether the peaks that hold a motif are stronger than the rest."""

import math

import numpy as np

from mces.arrays import Bytes, Ints
from mces.stats.balance import log10_normal_tail

_FEWEST_FOR_DECILES = 200


def quantile_count(peaks: int) -> int:
    return 10 if peaks >= _FEWEST_FOR_DECILES else 4


def quantiles_of(ranks: Ints, peaks: int) -> Bytes:
    """0 for the strongest. A rank is the number of stronger peaks, so ties stay together."""
    return (ranks * quantile_count(peaks) // peaks).astype(np.uint8)


def log10_strength_pvalue(holders: Ints, peaks: Ints, bases: Ints) -> float | None:
    """The Cochran–Armitage test for trend, on counts by quantile. None if there is no contrast.

    Strong peaks are often longer, and so hold more sites by chance. The holders must be stronger
    than the average peak and than the average base.

    >>> even = np.full(4, 100)
    >>> round(log10_strength_pvalue(np.array([40, 30, 20, 10]), even, even), 1)
    -6.8
    """
    count, total = int(holders.sum()), int(peaks.sum())
    if not count or np.count_nonzero(peaks) < 2:
        return None
    scores = np.cumsum(peaks) - peaks / 2
    means = [float((own * scores).sum() / max(own.sum(), 1)) for own in (peaks, bases)]
    variance = float((peaks * (scores - means[0]) ** 2).sum()) / (total - 1) * (1 - count / total)
    if variance <= 0:
        return 0.0
    # Half a step, since few holders make a coarse sum.
    lead = count * min(means) - float((holders * scores).sum()) - total / len(peaks) / 2
    return log10_normal_tail(lead / math.sqrt(count * variance))
