"""A second null model, for composition that changes along a sequence.

Peaks are richer in GC or AT at the summit than at their ends, and a CpG island or a promoter may
cover part of one. Controls lack that, so words of those bases are enriched, though no protein
reads their order. Shuffling short stretches keeps such patches where they are.
"""

import math

import numpy as np

from mces.arrays import Floats
from mces.core.sequences import Sequences
from mces.kernels.refining import shuffle_stretches
from mces.stats.composition import without_tandem_repeats
from mces.stats.sample import Sample

# Shorter stretches follow composition more closely, but give a motif's sites back more often.
STRETCH = 24
_MOST_DRAWS = 4


def shuffled_locally(sequences: Sequences, seed: int, draw: int = 0) -> Sequences:
    """Tandem repeats become N. They would come back whole, and some proteins do bind them."""
    text, starts = without_tandem_repeats(sequences.text), sequences.starts
    seeds = ~sequences.hashes(seed + draw + 1, False)
    return Sequences(shuffle_stretches(text, starts, seeds, STRETCH), starts)


def local_power(draws: int, controls: float) -> float:
    """What sites prove against `draws` shuffles, for each nat against `controls` a peak."""
    return min(1.0, math.log1p(draws) / math.log1p(controls))


class LocalShuffle:
    """`sample` has the test sequences of `given`, against their own local shuffles."""

    def __init__(self, given: Sample, seed: int) -> None:
        self._given = given
        test = Sequences(given.test_text, given.starts[: given.tests + 1])
        controls = len(given.control_text) / len(test.text)
        self._draws = int(np.clip(round(controls), 1, _MOST_DRAWS))
        shuffles = [shuffled_locally(test, seed, draw) for draw in range(self._draws)]
        self.sample = Sample(test, Sequences.join(shuffles), given.both_strands, given.background)
        self.power = local_power(self._draws, controls)

    def explained(self, matrix: Floats, threshold: float) -> float:
        """The part of the test set's excess of sites that its shuffles have too."""
        test, control = _site_rates(self._given, matrix, threshold)
        _, shuffled = _site_rates(self.sample, matrix, threshold)
        return float((shuffled - control) / max(test - control, 1e-12))

    def follow_masks(self) -> None:
        """Masks what the given test sequences have lost, and the same positions of the shuffles."""
        lost = np.flatnonzero(self._given.test_text != self.sample.test_text)
        copies = np.arange(1 + self._draws)[:, None] * len(self._given.test_text)
        self.sample.mask_positions((copies + lost).ravel())


def _site_rates(sample: Sample, matrix: Floats, threshold: float) -> Floats:
    sites = np.bincount(sample.hits(matrix, threshold).sequences >= sample.tests, minlength=2)
    rates: Floats = sites / (sample.stratum_windows(len(matrix)).sum(1) + 1)
    return rates
