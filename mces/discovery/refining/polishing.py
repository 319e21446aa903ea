"""The last step of a fit: a matrix that shows its sites, and scores new sequences well.

A logo shows a matrix's large probabilities, and the sites' base frequencies give those. A scan
depends as much on the small ones, which the sites say little about. So the frequencies are only
the anchor of a logistic regression of peak against control, on each sequence's pooled score.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from mces import kernels
from mces.arrays import Flags, Floats
from mces.core.matrices import reverse_complement, smoothed, to_probabilities
from mces.discovery.refining import tuning
from mces.kernels import Hits
from mces.stats.sample import Sample


@dataclass(frozen=True)
class Polish:
    """What a finished matrix is made from, so that it can be made again without some sequences."""

    sample: Sample
    sites: Hits
    site_weights: Floats
    width: int
    is_palindrome: bool
    is_common: bool  # whether enough sequences have a site for the regression

    def matrix(self, included: Flags | None = None) -> Floats:
        sample = self.sample
        counted = np.ones(sample.size) if included is None else included.astype(float)
        weights = self.site_weights * counted[self.sites.sequences]
        counts = kernels.count_columns(sample.text, self.sites, weights, self.width)
        frequencies = self._tied(to_probabilities(counts, sample.background))
        return self._regress(frequencies, counted) if self.is_common else frequencies

    def _tied(self, matrix: Floats) -> Floats:
        return (matrix + reverse_complement(matrix)) / 2 if self.is_palindrome else matrix

    def _regress(self, frequencies: Floats, counted: Floats) -> Floats:
        sample = self.sample
        matrix = start = smoothed(frequencies, sample.background, tuning.POLISH_SMOOTHING)
        is_peak = np.arange(sample.size) < sample.tests
        anchor = tuning.FREQUENCY_ANCHOR * counted[: sample.tests].sum()
        line = None
        for _ in range(tuning.POLISH_ROUNDS):
            hits, shares, pooled = _pooled_scores(sample, matrix)
            line, chances = _fit_line(pooled, is_peak, counted, line)
            slope = line[0]
            errors, spreads = counted * (is_peak - chances), counted * chances * (1 - chances)
            pull, stiffness = (
                kernels.count_columns(sample.text, hits, shares * own[hits.sequences], self.width)
                for own in (slope * errors, slope**2 * spreads)
            )
            # A Newton step in the log odds, column by column.
            rows = matrix[:, None, :]
            jacobian = matrix[:, :, None] * (np.eye(4) - rows)
            pull -= anchor * (jacobian * (matrix - frequencies)[:, None, :]).sum(2)
            pull -= tuning.LOG_ODDS_PRIOR * np.log(matrix / start)
            hessian = (stiffness + tuning.LOG_ODDS_PRIOR)[:, :, None] * np.eye(4)
            hessian += anchor * (jacobian[:, :, None, :] * jacobian[:, None, :, :]).sum(3)
            matrix = matrix * np.exp(tuning.POLISH_STEP * np.clip(_solve(hessian, pull), -1, 1))
            matrix = self._tied(matrix / matrix.sum(1, keepdims=True))
        return matrix


def _pooled_scores(sample: Sample, matrix: Floats) -> tuple[Hits, Floats, Floats]:
    """The best windows, each one's part in its sequence's score, and those scores."""
    width, background = len(matrix), sample.background
    windows = np.maximum(sample.windows(width), 1)
    weights = np.log(matrix / background)
    means = (weights * background).sum(1, keepdims=True)
    spread = math.sqrt(((weights - means) ** 2 * background).sum())
    rate = min(tuning.WINDOWS_SEEN / windows.mean(), 0.05)
    floor = min(means.sum() - NormalDist().inv_cdf(rate) * spread, 3)
    hits = sample.hits(matrix, floor)
    # Less what the sets' composition explains.
    halves = np.where(hits.sequences < sample.tests, -0.5, 0.5)
    scores = hits.scores + halves * sample.log_bias(hits, width, within_strata=False)
    odds = np.exp(scores) * (windows.mean() / windows)[hits.sequences]
    totals = np.bincount(hits.sequences, odds, sample.size) + math.exp(floor + 1)
    return hits, odds / totals[hits.sequences], np.log(totals)


def _fit_line(
    scores: Floats, is_peak: Flags, counted: Floats, start: Floats | None
) -> tuple[Floats, Floats]:
    """The slope and intercept of the log odds of being a peak, and each sequence's chance."""
    centred = scores - scores.mean()
    line = np.array([0, math.log(is_peak.sum() / (~is_peak).sum())]) if start is None else start
    for step in range(4 if start is None else 1, -1, -1):
        chances = 1 / (1 + np.exp(np.clip(-line[0] * centred - line[1], -30, 30)))
        if step:
            errors, spreads = counted * (is_peak - chances), counted * chances * (1 - chances)
            cross = (spreads * centred).sum()
            hessian = [[(spreads * centred**2).sum() + 1, cross], [cross, spreads.sum() + 1]]
            pull = [(errors * centred).sum() - line[0], errors.sum()]
            line = line + _solve(np.array([hessian]), np.array([pull]))[0]
    return line, chances


def _solve(systems: Floats, values: Floats) -> Floats:
    """Small positive definite systems, by elimination. LAPACK rounds by processor."""
    table = np.concatenate([systems, values[:, :, None]], 2)
    for row in range(values.shape[1]):
        pivot = table[:, row] / table[:, row, row, None]
        table = table - table[:, :, row, None] * pivot[:, None]
        table[:, row] = pivot
    return table[:, :, -1]
