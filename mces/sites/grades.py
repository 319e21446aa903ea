"""Grades each sequence's best site against those of all the sequences that are compared.

The samples have no say in the thresholds, so choosing them costs the test nothing.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mces.arrays import Bytes, Floats, Ints
from mces.core.matrices import UNIFORM
from mces.core.sequences import Sequences
from mces.sites.library import Panel, best_sites

# A site gains a fifth of a point for each of these top fractions that it is in.
TOP_FRACTIONS = (0.2, 0.1, 0.05, 0.025, 0.0125)
_LOWEST_BITS, _STEPS_IN_A_BIT = -16, 4


def scoring_panel(matrices: Sequence[Floats]) -> Panel:
    """Against even bases, so that a sequence's scores do not hang on the other sequences."""
    return Panel.of([np.log2(0.99 * matrix / UNIFORM + 0.01) for matrix in matrices])


def best_scores(
    sequences: Sequences, panel: Panel, both_strands: bool
) -> Iterator[tuple[Ints, Bytes]]:
    """Some matrices at a time, and a byte for each of them and each sequence."""
    for best in best_sites(sequences, panel, both_strands):
        steps = np.rint((best.scores - _LOWEST_BITS) * _STEPS_IN_A_BIT)
        yield best.matrices, np.clip(steps, 0, 255).astype(np.uint8)


def graded(scores: Bytes) -> Floats:
    """From 0 to 1, with a column for each row of `scores`. Equal scores get the higher grade."""
    steps = np.empty_like(scores)
    for row, own in enumerate(scores):
        counts = np.bincount(own, minlength=256)
        better = (len(own) - np.cumsum(counts)) / len(own)
        steps[row] = (better[:, None] < TOP_FRACTIONS).sum(1).astype(np.uint8)[own]
    steps -= steps.min(1, keepdims=True)  # a score that every sequence reaches is no site
    grades: Floats = np.ascontiguousarray(steps.T) / np.maximum(steps.max(1), 1)
    return grades
