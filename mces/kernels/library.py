"""The typed face of the kernels for a whole library of matrices."""

from mces import _native
from mces.arrays import Bytes, Ints

NO_SCORE = -(2**15)
MOST_SCORE = 2**15 - 1
LEVELS = 64
SUMMANDS = 8


def best_windows(
    text: Bytes, starts: Ints, turns: Ints, weights: Ints, widths: Ints, both: bool
) -> tuple[Ints, Ints]:
    """The score and place of the best window without N, for each matrix and sequence.

    `weights` has the matrices end to end, and no window's score may pass ±MOST_SCORE. A place is
    twice the window's offset in its sequence, plus its strand. Of equal windows, the first from
    the sequence's turn on wins. A sequence without a window gets NO_SCORE. Places take time, so
    there may be fewer turns than sequences: only the first ones then get a place.
    """
    return _native.best_windows(text, starts, turns, weights, widths, both)


def sum_by_level(scores: Ints, shifts: Ints, summands: Ints) -> Ints:
    """For each matrix and level, the sums over the sequences whose score reaches that level.

    `summands` has a row of SUMMANDS numbers for each sequence. A matrix's level l starts at the
    score l << shift, and level 0 holds every sequence.
    """
    return _native.sum_by_level(scores, shifts, summands)
