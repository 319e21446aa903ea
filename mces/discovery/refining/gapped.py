"""Proposes motifs that no substring shows: two short, variable halves with a gap between them."""

import numpy as np

from mces.arrays import Bytes, Floats
from mces.discovery.refining import tuning
from mces.discovery.refining.seeds import Seed
from mces.kernels.refining import count_gapped_words
from mces.stats.sample import Sample

_HALF = 4


def gapped_proposals(sample: Sample) -> list[Floats]:
    """The words that are most in excess together with their near neighbours, best first."""
    scored = []
    for gap in range(tuning.WIDEST_GAP + 1):
        texts = sample.test_text, sample.control_text
        test, control = (_count(text, gap, sample.both_strands) for text in texts)
        # What either half explains by itself, composition included, is expected.
        rows, columns = ((test.sum(axis) + 1) / (control.sum(axis) + 1) for axis in (1, 0))
        odds = np.outer(rows, columns) * ((control.sum() + 1) / (test.sum() + 1))
        expected = (test + control) * odds / (1 + odds)
        excess = _with_neighbours(test - expected, tuning.NEIGHBOUR_WEIGHT)
        variance = _with_neighbours(expected / (1 + odds), tuning.NEIGHBOUR_WEIGHT**2)
        scores = excess / np.sqrt(variance + 1)
        # Few, since a word's neighbours and its reverse complement score alike.
        for _ in range(3):
            word = int(scores.argmax())
            bases = np.array(np.unravel_index(word, [4] * (2 * _HALF)), np.uint8)
            scored.append((float(scores[word]), Seed(bases, gap)))
            scores[word] = -np.inf
    scored.sort(key=lambda pair: -pair[0])
    best = [seed for score, seed in scored if score >= tuning.LEAST_GAPPED_SCORE]
    return [seed.matrix(sample.background) for seed in best]


def _count(text: Bytes, gap: int, both_strands: bool) -> Floats:
    return count_gapped_words(text, _HALF, gap, both_strands).astype(np.float32)


def _with_neighbours(table: Floats, weight: float) -> Floats:
    """Each word's value, plus every other's times `weight` for each mismatch."""
    for _ in range(2 * _HALF):
        table = table.reshape(4, -1)
        table = ((1 - weight) * table + weight * (table[0] + table[1] + table[2] + table[3])).T
    return table.ravel()
