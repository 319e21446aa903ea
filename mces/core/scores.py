"""The distribution of a matrix's scores in random sequence, and thresholds that follow from it."""

from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats

_STEPS = 20_000  # from the worst score to the best


@dataclass(frozen=True)
class ScoreDistribution:
    scores: Floats  # rising, on a grid
    tails: Floats  # the chance of each score or more

    @classmethod
    def of(
        cls, weights: Floats, background: Floats, steps: int | None = None
    ) -> "ScoreDistribution":
        """With `steps`, only of the scores that lie within so many of the best."""
        # Scores are counted down from the best, which is then exact.
        deficits = weights.max(1, keepdims=True) - weights
        step = max(deficits.max(1).sum(), 1e-6) / _STEPS
        chances = np.ones(1)
        for column in np.rint(deficits / step).astype(int):
            longer = np.zeros(len(chances) + column.max())
            for deficit, frequency in zip(column, background, strict=True):
                longer[deficit : deficit + len(chances)] += frequency * chances
            chances = longer[:steps]
        possible = np.flatnonzero(chances)
        scores = weights.max(1).sum() - step * possible
        return cls(scores[::-1], np.cumsum(chances[possible])[::-1])

    def rate(self, threshold: float) -> float:
        return float(np.append(self.tails, 0)[np.searchsorted(self.scores, threshold)])

    def threshold(self, rate: float) -> float:
        """Lets at most that fraction of windows pass, but always the best. It lies between two
        scores, so that rounding cannot move a word across it."""
        place = min(int(np.searchsorted(-self.tails, -rate * (1 + 1e-9))), len(self.scores) - 1)
        below = self.scores[place - 1] if place else self.scores[0] - 1
        return float(self.scores[place] + below) / 2


def threshold_at(weights: Floats, background: Floats, rate: float) -> float:
    """`ScoreDistribution.threshold`, for which the best fifth of the scores is mostly enough."""
    for steps in (_STEPS // 5, 2 * _STEPS // 5, None):
        distribution = ScoreDistribution.of(weights, background, steps)
        if distribution.tails[0] > rate * (1 + 1e-8):
            break
    return distribution.threshold(rate)
