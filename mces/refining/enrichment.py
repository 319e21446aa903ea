"""Tests whether a given matrix has better sites in the test set than in the control.

It is a log-rank test. Go through the sequences from the best site down. If the sets differ in
nothing but size, length and composition, the next one is a test sequence with a chance that
follows from the windows that each set has left, and from the site's letters.
"""

import math
from dataclasses import dataclass

import numpy as np

from mces.arrays import Flags, Floats
from mces.refining.sample import Sample

# A site weighs a half where about one sequence in so many would reach its score by chance.
RARITIES = (1, 8, 64)
HIGHEST_CONTROL_RATE = 5e-4  # of windows: a site in 1,000 bp, on both strands
_REACH = 3.0  # nats below the half-way score from which a site weighs next to nothing


@dataclass(frozen=True)
class Ranking:
    """The sequences that have a site, best first."""

    scores: Floats  # in nats
    is_test: Flags
    chances: Floats  # of being a test sequence, if there is no motif
    control_rates: Floats  # the share of control windows that score as high
    midpoints: tuple[float, ...]
    windows: float  # in a test sequence, on average
    sizes: tuple[float, float]  # of both sets, in sequences of that many windows

    def evidence(self) -> float:
        """-ln p, for a matrix that was chosen without regard to which set is which."""
        weightings = (1 / (1 + np.exp(midpoint - self.scores)) for midpoint in self.midpoints)
        best = max(_tail(weights, self.is_test, self.chances) for weights in weightings)
        return best - math.log(len(self.midpoints))

    def threshold(self) -> float:
        """The score that best tells the sets apart, of those that few control windows reach."""
        if not len(self.scores):
            return self.midpoints[0]
        lower = np.append(self.scores[1:], self.scores[-1] - 0.01)
        is_cut = self.scores - lower > 0.002  # a stored threshold is rounded
        is_cut[-1] = True
        allowed = is_cut & (self.control_rates <= HIGHEST_CONTROL_RATE)
        allowed[is_cut.argmax()] = True
        # The 2 x 2 table, with the controls as if they had the test set's length and composition.
        tests, controls = self.sizes
        shares = np.cumsum(self.is_test) / tests, -np.expm1(-self.control_rates * self.windows)
        pooled = (tests * shares[0] + controls * shares[1]) / (tests + controls)
        gain = (tests + controls) * _entropy(pooled)
        gain -= tests * _entropy(shares[0]) + controls * _entropy(shares[1])
        last = int(np.where(allowed, gain * np.sign(shares[0] - shares[1]), -np.inf).argmax())
        return float(self.scores[last] + lower[last]) / 2


def _entropy(shares: Floats) -> Floats:
    shares = np.clip(shares, 1e-12, 1 - 1e-12)
    return -shares * np.log(shares) - (1 - shares) * np.log1p(-shares)


def rank_sequences(sample: Sample, matrix: Floats) -> Ranking:
    width = len(matrix)
    windows = sample.windows(width)
    # A short motif in long sequences has no rare sites, so its best ones stand in for them.
    best_score = float(np.log(matrix / sample.background).max(1).sum())
    common = min(math.log(max(windows.mean(), 1)) - 1, best_score - 2)
    midpoints = tuple(common + math.log(rarity) for rarity in RARITIES)
    hits = sample.hits(matrix, max(common - _REACH, 1))
    # Ties must fall at random, not in the order of the sets.
    lots = hits.positions.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    lots = (lots ^ lots >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    keys = hits.scores + (lots >> np.uint64(40)) * 1e-14
    best = np.full(sample.size, -np.inf)
    np.maximum.at(best, hits.sequences, keys)
    rows = np.flatnonzero(keys == best[hits.sequences])
    rows = rows[np.diff(hits.sequences[rows], prepend=-1) > 0]
    hits = hits.take(rows[np.argsort(-keys[rows], kind="stable")])

    is_test, room = hits.sequences < sample.tests, windows[hits.sequences]
    in_test, in_control = np.maximum(np.add.reduceat(windows, [0, sample.tests]), 1)
    left_in_test = in_test - np.cumsum(room * is_test) + room * is_test
    left_in_control = in_control - np.cumsum(room * ~is_test) + room * ~is_test
    bias = np.exp(sample.bias.of_words(sample.letters(hits.positions, width)))
    chances = left_in_test * bias / (left_in_test * bias + left_in_control)
    return Ranking(
        hits.scores,
        is_test,
        np.clip(chances, 1e-9, 1 - 1e-9),
        np.cumsum(~is_test * bias / np.maximum(left_in_control, 1)),
        midpoints,
        in_test / sample.tests,
        (sample.tests, sample.tests * in_control / in_test),
    )


def _tail(weights: Floats, outcomes: Flags, chances: Floats) -> float:
    """-ln of the chance that the weighted sum of the outcomes is as high, by its saddle point."""
    observed = float((weights * outcomes).sum())
    if observed <= (weights * chances).sum():
        return 0.0
    tilt = 0.0
    for _ in range(30):
        raised = chances * np.exp(tilt * weights)
        tilted = raised / (1 - chances + raised)
        variance = float((weights**2 * tilted * (1 - tilted)).sum())
        step = (observed - float((weights * tilted).sum())) / max(variance, 1e-12)
        if abs(step) < 0.01:
            break
        tilt = max(tilt + min(max(step, -2), 2), 0)
    chernoff = tilt * observed - float(np.log1p(chances * np.expm1(tilt * weights)).sum())
    # Bahadur and Rao's factor, as far as it stays a fair guess for few sites.
    return max(chernoff + math.log(max(1, tilt * math.sqrt(variance))), 0)
