"""The kernels for a library of matrices, against plain Python."""

import numpy as np
import pytest

from mces.core.sequences import Sequences
from mces.kernels.library import NO_SCORE, SUMMANDS, best_windows, sum_by_level
from tests.support import library_twins


def random_sequences(rng, lengths, unknown=0.02):
    chances = [*[(1 - unknown) / 4] * 4, unknown]
    pieces = [[*rng.choice(5, length, p=chances), 5] for length in lengths]
    return Sequences.from_text(np.concatenate(pieces).astype(np.uint8))


@pytest.mark.parametrize("both", [True, False])
@pytest.mark.parametrize("most_weight", [1, 300])  # small weights make ties
def test_best_windows_agrees_with_its_twin(each_path, both, most_weight):
    rng = np.random.default_rng(most_weight)
    sequences = random_sequences(rng, [0, 1, 3, 4, *rng.integers(0, 90, 14), 0, 7], 0.015)
    widths = np.array([*sorted(rng.integers(1, 26, 56)), 41, 1, 4, 5, 30])
    matrices = [rng.integers(-most_weight, most_weight + 1, (width, 4)) for width in widths]
    turns = rng.integers(0, np.maximum(sequences.lengths, 1))
    text, starts = sequences.text, sequences.starts
    scores, places = best_windows(text, starts, turns, np.vstack(matrices), widths, both)
    expected = library_twins.best_windows(text, starts, turns, matrices, both)
    assert (scores == expected[0]).all()
    assert (places == expected[1])[scores != NO_SCORE].all()
    assert (scores == NO_SCORE).any()


@pytest.mark.parametrize("located", [0, 1, 700])
def test_best_windows_places_only_the_sequences_with_a_turn(each_path, located):
    rng = np.random.default_rng(located)
    sequences = random_sequences(rng, rng.integers(1, 300, 1200))  # of several parts
    widths = np.array([3, 6, 8, 9, 12, 13, 17, 20, 24, 30])
    matrices = [rng.integers(-300, 301, (width, 4)) for width in widths]
    text, starts, turns = sequences.text, sequences.starts, rng.integers(0, sequences.lengths)
    scores, places = best_windows(text, starts, turns[:located], np.vstack(matrices), widths, True)
    assert places.shape == (len(widths), located)
    for row in [0, 1, 699, 700, 1199, *rng.integers(0, 1200, 6)]:
        own = slice(row, row + 1)
        score, place = library_twins.best_windows(text, starts[row:], turns[own], matrices, True)
        assert (scores[:, own] == score).all()
        assert row >= located or (places[:, own] == place)[score != NO_SCORE].all()


@pytest.mark.parametrize("start", [0, 29_995, 30_000, 65_536, 99_990])
def test_best_windows_reaches_every_part_of_a_long_sequence(each_path, start):
    text = np.append(np.zeros(100_000, np.uint8), np.uint8(5))
    text[start : start + 10] = 1
    weights = np.tile([0, 1, 0, 0], (10, 1))
    for turn in (0, 40_000):
        found = best_windows(text, [0, len(text)], [turn], weights, [10], True)
        assert (found[0].item(), found[1].item()) == (10, 2 * start)


@pytest.mark.parametrize("most", [5, 2**31 - 1])
def test_sum_by_level_agrees_with_its_twin(most):
    rng = np.random.default_rng(3)
    scores, shifts = rng.integers(-3000, 10_000, (3, 200)), [7, 0, 3]
    scores[:, 0] = NO_SCORE
    summands = rng.integers(0, most, (200, SUMMANDS))
    expected = library_twins.sum_by_level(scores, shifts, summands)
    assert (sum_by_level(scores, shifts, summands) == expected).all()
