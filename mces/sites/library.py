"""Finds each sequence's best site for every matrix of a library, in bounded memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.sequences import Sequences
from mces.kernels.library import MOST_SCORE, NO_SCORE, best_windows, sum_by_level

LEVELS_IN_A_BIT = 2
_FINEST = 256  # steps in a bit
_SHARING = 8  # matrices that the kernel scores at once
# Matrices times sequences. Few stay in the cache, but each call has to prepare the text anew.
_CELLS_AT_ONCE = 1_000_000
_MOST_CELLS = 8_000_000
_WORTH_A_CALL = 64  # matrices
_PSEUDOFRACTION = 0.01  # of the background, in a known motif's probabilities


@dataclass(frozen=True)
class Panel:
    """Position weight matrices, rounded to whole numbers so that many can be scored at once."""

    columns: Ints  # of all matrices, end to end
    widths: Ints
    scales: Floats  # each matrix's steps in a bit: 256, unless its scores would then overflow

    @classmethod
    def of(cls, weights: Sequence[Floats]) -> Self:
        """From finite log2 odds."""
        widths = np.array([len(own) for own in weights], np.int64)
        columns = np.vstack([np.empty((0, 4)), *weights])
        owners = np.repeat(np.arange(len(widths)), widths)
        reach = np.bincount(owners, np.abs(columns).max(1), len(widths)) + 1e-9
        scales = np.minimum(_FINEST, 2 ** np.floor(np.log2((MOST_SCORE - widths) / reach)))
        return cls(np.rint(columns * scales[owners, None]).astype(np.int16), widths, scales)

    @classmethod
    def of_probabilities(cls, matrices: Sequence[Floats], background: Floats) -> Self:
        """Files seldom say how many sites a matrix has, so all get the same pseudocount."""
        odds = (1 - _PSEUDOFRACTION) / background
        return cls.of([np.log2(matrix * odds + _PSEUDOFRACTION) for matrix in matrices])

    def __len__(self) -> int:
        return len(self.widths)

    def take(self, matrices: Ints) -> "Panel":
        widths = self.widths[matrices]
        shifts = np.cumsum(self.widths)[matrices] - np.cumsum(widths)
        rows = np.arange(widths.sum()) + np.repeat(shifts, widths)
        return Panel(self.columns[rows], widths, self.scales[matrices])

    def weights(self, matrix: int) -> Floats:
        """The rounded log2 odds, under which `kernels.find_hits` gives the very same scores."""
        end = int(self.widths[: matrix + 1].sum())
        weights: Floats = self.columns[end - self.widths[matrix] : end] / self.scales[matrix]
        return weights


@dataclass(frozen=True)
class BestSites:
    """Tables with a row for each of `matrices`, and a column for each sequence."""

    matrices: Ints  # their numbers in the panel
    scales: Floats
    steps: Ints  # the scores in 16 bits, or NO_SCORE for a sequence without a window
    places: Ints  # twice the start, plus the strand, in the sequences that were given a turn

    @property
    def scores(self) -> Floats:
        """In bits, and -inf for a sequence without a window."""
        scores: Floats = self.steps / self.scales.astype(np.float32)[:, None]
        scores[self.steps == NO_SCORE] = -np.inf
        return scores

    def sums_by_level(self, summands: Ints) -> Ints:
        """See `sum_by_level`. Level l has the scores from l / LEVELS_IN_A_BIT bits up."""
        shifts = np.log2(self.scales / LEVELS_IN_A_BIT).round().astype(np.int64)
        return sum_by_level(self.steps, shifts, summands)

    def least_steps(self, levels: Ints) -> Ints:
        """A column of the scores at which each matrix reaches its level."""
        return (levels * self.scales / LEVELS_IN_A_BIT).astype(np.int16)[:, None]


def turns_of(sequences: Sequences) -> Ints:
    """A position in each sequence that its bases decide. Of equal sites, the next one wins."""
    lengths = np.maximum(sequences.lengths, 1).astype(np.uint64)
    return (sequences.hashes(0, False) % lengths).astype(np.int64)


def best_sites(sequences: Sequences, panel: Panel, both_strands: bool) -> Iterator[BestSites]:
    """Every matrix once, some at a time and the narrowest first, without places."""
    for matrices in batches(panel, len(sequences)):
        yield best_sites_of(sequences, np.empty(0, np.int64), panel, matrices, both_strands)


def batches(panel: Panel, sequences: int) -> list[Ints]:
    """The numbers of the matrices to scan together."""
    order, sequences = np.argsort(panel.widths, kind="stable"), max(sequences, 1)
    wanted = max(_CELLS_AT_ONCE // sequences, min(_WORTH_A_CALL, _MOST_CELLS // sequences))
    count = _SHARING * max(2, wanted // _SHARING)
    return [order[first : first + count] for first in range(0, len(order), count)]


def best_sites_of(
    sequences: Sequences, turns: Ints, panel: Panel, matrices: Ints, both_strands: bool
) -> BestSites:
    """Matrices of like width should be neighbours, as each costs what its widest one does."""
    part = panel.take(matrices)
    steps, places = best_windows(
        sequences.text, sequences.starts, turns, part.columns, part.widths, both_strands
    )
    return BestSites(matrices, part.scales, steps, places)
