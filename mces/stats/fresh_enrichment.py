"""The enrichment that fresh sequences would show, with its 95% interval.

The counts come corrected for the fit. That leaves the control's count, which in a small set is
often near 0, the more so as the threshold was put just above the best controls. Many more
shuffles than there are controls show how often a site arises by chance. That rate is the prior,
and the control's own count updates it.
"""

import math
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats

_Z = 1.96
# How a real control's log rate strays from that of its shuffles: mostly little, but it may hold
# the motif too. Each pair is a weight and a standard deviation.
_REAL_CONTROL = ((0.7, 0.2), (0.3, 1.5))
_SHUFFLED_CONTROL = ((1.0, 0.05),)


class Count(NamedTuple):
    holders: float
    sequences: float
    correction: float = 0  # that was made to the holders, and is uncertain by half its size


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def fresh_enrichment(
    test: Count, control: Count, shuffles: Count | None, is_control_shuffled: bool
) -> Estimate:
    """`shuffles` may be None where the control has plenty of sites.

    >>> [round(x, 1) for x in fresh_enrichment(Count(600, 1000), Count(200, 1000), None, False)]
    [3.0, 2.6, 3.4]
    """
    holders = min(max(test.holders, 0.5), test.sequences)
    doubt = (test.correction / 2 / holders) ** 2
    test_error = _Z * math.sqrt(1 / holders - 1 / (test.sequences + 4) + doubt)
    low, middle, high = _log_rate(control, shuffles, is_control_shuffled)
    ratio = math.log(holders / test.sequences) - middle
    below, above = math.hypot(test_error, high - middle), math.hypot(test_error, middle - low)
    return Estimate(math.exp(ratio), math.exp(ratio - below), math.exp(ratio + above))


def _log_rate(control: Count, shuffles: Count | None, is_control_shuffled: bool) -> Floats:
    """The posterior's 2.5%, 50% and 97.5% points."""
    holders = min(max(control.holders, 0), control.sequences)
    if shuffles is None:
        holders = max(holders, 0.5)
        error = _Z * math.sqrt(1 / holders - 1 / (control.sequences + 4))
        return np.linspace(-error, error, 3) + math.log(holders / control.sequences)
    by_chance = shuffles.holders + 0.5
    rates = np.linspace(math.log(0.001 / shuffles.sequences), -1e-9, 4000)
    distances = rates - math.log(by_chance / (shuffles.sequences + 1))
    prior = np.zeros(len(rates))
    for weight, spread in _SHUFFLED_CONTROL if is_control_shuffled else _REAL_CONTROL:
        variance = spread**2 + 1 / by_chance
        prior += weight / math.sqrt(variance) * np.exp(-(distances**2) / (2 * variance))
    logs = np.log(prior + 1e-300) + holders * rates
    logs += (control.sequences - holders) * np.log(-np.expm1(rates))
    masses = np.cumsum(np.exp(logs - logs.max()))
    points: Floats = np.interp([0.025, 0.5, 0.975], masses / masses[-1], rates)
    return points
