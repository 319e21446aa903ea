"""What base composition explains, so that it is not taken for a motif.

A chain is a Markov chain of order 2, as the 84 log ratios that `kernels.score_chains` adds up.
"""

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Floats, Ints
from mces.core.sequences import Sequences

MOST_CLASSES = 8
BASES_PER_CLASS = 50_000


def gc_contents(sequences: Sequences) -> Floats:
    a, c, g, t = kernels.count_bases(sequences.text, sequences.starts).T
    contents: Floats = (c + g) / np.maximum(a + c + g + t, 1)
    return contents


def class_edges(contents: Floats, bases: int) -> Floats:
    """The GC contents that part the sequences into classes of about equal size."""
    count = int(np.clip(bases // BASES_PER_CLASS, 1, MOST_CLASSES))
    return np.sort(contents)[len(contents) * np.arange(1, count) // count]


def without_tandem_repeats(text: Bytes) -> Bytes:
    """The text with N for each stretch of a dozen bases or so that repeats a unit of up to 4.

    A Markov chain would spread their words over all sequences, and so hide the repeats and
    make motifs of the words that they lack.
    """
    return kernels.mask_tandem_repeats(text)


def on_both_strands(triplets: Ints) -> Floats:
    """The mean of each trinucleotide's count and that of its reverse complement."""
    return (triplets + np.flip(triplets, (-3, -2, -1)).swapaxes(-3, -1)) / 2


def background_chain(triplets: Floats, background: Floats) -> Floats:
    """The chain of these trinucleotide counts, against bases drawn from `background`."""
    prior = 300 * background[:, None, None] * background[:, None] * background
    orders = _by_order(triplets + prior)
    return np.concatenate([np.log(_conditional(counts) / background).ravel() for counts in orders])


def bias_chain(test_triplets: Floats, control_triplets: Floats) -> Floats:
    """How much likelier a word is in the test set than in the control, by composition alone.

    Each order's difference is shrunk, to nothing if chance can explain it: otherwise a strong
    motif in a small set would explain itself away.
    """
    steps: list[Floats] = [np.zeros(4)]
    for test, control in zip(
        _by_order(test_triplets + 1), _by_order(control_triplets + 1), strict=True
    ):
        expected = _conditional(_conditional(control) * np.exp(steps[-1]))
        unexplained = np.log(_conditional(test) / expected)
        chi_square = float((unexplained**2 / (1 / test + 1 / control)).sum())
        by_chance = 10 + 0.75 * test.size  # the degrees of freedom, and a margin
        shrunk = expected * np.exp(unexplained * max(0, 1 - by_chance / max(chi_square, 1e-9)))
        steps.append(np.log(_conditional(shrunk) / _conditional(control)))
    return np.concatenate([step.ravel() for step in steps[1:]])


def _by_order(triplets: Floats) -> tuple[Floats, Floats, Floats]:
    return triplets.sum((0, 1)), triplets.sum(0), triplets


def _conditional(counts: Floats) -> Floats:
    fractions: Floats = counts / counts.sum(-1, keepdims=True)
    return fractions
