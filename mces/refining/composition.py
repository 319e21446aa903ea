"""What a sequence's base composition explains, so that it is not taken for a motif."""

import numpy as np

from mces.arrays import Bytes, Floats, Ints
from mces.sequences import UNKNOWN, Sequences

NO_TRIPLET = 64
SCALE = 1024  # of log odds that are kept as whole numbers
_MOST_CLASSES = 8
_LETTERS_PER_CLASS = 50_000


def triplet_codes(text: Bytes) -> Bytes:
    """For each position, the trinucleotide that ends there."""
    codes = np.full(len(text), NO_TRIPLET, np.uint8)
    known = text < UNKNOWN
    whole = known[:-2] & known[1:-1] & known[2:]
    np.copyto(codes[2:], text[:-2] * 16 + text[1:-1] * 4 + text[2:], where=whole)
    return codes


def count_triplets(codes: Bytes, both_strands: bool) -> Floats:
    counts = sum(
        (np.bincount(codes[at : at + 65536], minlength=65) for at in range(0, len(codes), 65536)),
        np.zeros(65),
    )
    cube = counts[:NO_TRIPLET].reshape(4, 4, 4)
    return (cube + cube[::-1, ::-1, ::-1].T) / 2 if both_strands else cube


def markov_excess(
    sequences: Sequences, triplets: Bytes, background: Floats, both_strands: bool
) -> Ints:
    """Running sums of how much likelier each letter is in its context than in `background`.

    Sequences are grouped by GC content, and each group has a Markov chain of order 2. The sums
    are in 1/SCALE nats and wrap around, so only their differences mean anything.
    """
    text, firsts = sequences.text, sequences.starts[:-1]
    strong = np.add.reduceat((text == 1) | (text == 2), firsts, dtype=np.int32)
    gc_content = strong / np.maximum(np.add.reduceat(text < UNKNOWN, firsts, dtype=np.int32), 1)
    count = int(np.clip(len(text) // _LETTERS_PER_CLASS, 1, _MOST_CLASSES))
    edges = np.sort(gc_content)[len(sequences) * np.arange(1, count) // count]
    classes = np.repeat(np.searchsorted(edges, gc_content).astype(np.uint8), sequences.lengths + 1)
    excess = np.zeros(len(text) + 1, np.int32)
    for group in range(count):
        members = classes == group
        codes = triplets[members]
        counts = count_triplets(codes, both_strands) + 20 * background
        log_odds = np.log(counts / counts.sum(2, keepdims=True) / background)
        excess[1:][members] = np.rint(np.append(log_odds, 0) * SCALE).astype(np.int32)[codes]
    return np.cumsum(excess, out=excess)


class Bias:
    """How much likelier a word is in the test set than in the control, by composition alone.

    It is the ratio of two Markov chains, built up from order 0 to order 2. Each order's
    difference is shrunk, to nothing if chance can explain it: otherwise a strong motif in a
    small set would explain itself away.
    """

    def __init__(self, test_triplets: Floats, control_triplets: Floats) -> None:
        self._steps: list[Floats] = []  # log ratios of a letter, given 0, 1 and 2 before it
        applied: Floats = np.zeros(4)
        for order in range(3):
            earlier = tuple(range(2 - order))
            test, control = test_triplets.sum(earlier) + 1, control_triplets.sum(earlier) + 1
            expected = _conditional(_conditional(control) * np.exp(applied))
            left = np.log(_conditional(test) / expected)
            chi_square = float((left**2 / (1 / test + 1 / control)).sum())
            chance = 10 + 3 * 4**order
            shrunk = expected * np.exp(left * max(0, 1 - chance / max(chi_square, 1e-9)))
            applied = np.log(_conditional(shrunk) / _conditional(control))
            self._steps.append(applied)

    def of_words(self, letters: Bytes) -> Floats:
        """The log ratio for each row of letter codes."""
        ratios = np.zeros(len(letters))
        for order, step in enumerate(self._steps[: letters.shape[1]]):
            windows = letters.shape[1] - order if order == 2 else 1
            codes = np.zeros((len(letters), windows), np.uint8)
            for column in range(order + 1):
                codes = codes * 4 + letters[:, column : column + windows]
            ratios += step.ravel()[codes].sum(1)
        return ratios


def _conditional(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum(-1, keepdims=True)
    return shares
