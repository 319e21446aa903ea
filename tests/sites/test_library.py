"""The scanner for many matrices, against the one for a single matrix."""

import numpy as np

from mces import kernels
from mces.core.sequences import SEPARATOR, Sequences
from mces.sites import library
from mces.sites.library import Panel, batches, best_sites, best_sites_of, turns_of


def uniform_sequences(rng, count, length):
    text = rng.integers(0, 4, (count, length + 1), np.uint8)
    text[:, -1] = SEPARATOR
    return Sequences.from_text(text.ravel())


def test_best_sites_are_those_of_the_single_scanner(monkeypatch):
    monkeypatch.setattr(library, "_CELLS_AT_ONCE", 1)
    monkeypatch.setattr(library, "_MOST_CELLS", 1)
    rng = np.random.default_rng(1)
    sequences = uniform_sequences(rng, 30, 220)
    widths = [*rng.integers(4, 30, 39), 200]
    weights = [np.log2(rng.dirichlet([0.3] * 4, width) * 4 + 0.01) for width in widths]
    panel, seen = Panel.of(weights), []
    parts = batches(panel, len(sequences))
    for found, part in zip(best_sites(sequences, panel, True), parts, strict=True):
        places = best_sites_of(sequences, turns_of(sequences), panel, part, True).places
        for row, matrix in enumerate(found.matrices.tolist()):
            rounded = panel.weights(matrix)
            assert np.abs(rounded - weights[matrix]).max() <= 0.5 / panel.scales[matrix]
            hits = kernels.find_hits(sequences.text, sequences.starts, rounded, -5000, True)
            scores = hits.scores.reshape(len(sequences), -1)
            assert (found.scores[row] == scores.max(1)).all()
            assert (scores[np.arange(len(sequences)), places[row]] == scores.max(1)).all()
            seen.append(matrix)
    assert sorted(seen) == list(range(40))


def test_ties_favour_no_position():
    sequences = uniform_sequences(np.random.default_rng(2), 4000, 101)
    panel = Panel.of([np.eye(4)[[0, 1]]])
    found = best_sites_of(sequences, turns_of(sequences), panel, np.array([0]), True)
    quarters = np.bincount(found.places[0] // 2 // 25) / len(sequences)
    assert np.abs(quarters - 0.25).max() < 0.03


def test_a_sequence_without_a_window_scores_minus_infinity():
    sequences = Sequences.from_text(np.array([0, 4, 1, 5, 5, 0, 1, 5], np.uint8))
    (found,) = best_sites(sequences, Panel.of([np.eye(4)[[0, 1]]]), True)
    assert found.scores.tolist() == [[-np.inf, -np.inf, 2]]
