"""The weighted test against Fisher's, and the balancing of sets that differ."""

import random

import numpy as np
import pytest
from scipy import stats

from mces.stats.balance import Comparison, Table, balance, log10_normal_tail, log10_qvalues
from tests.support.helpers import encode, random_dna


def drawn(seed, count, length, letters="ACGT"):
    rng = random.Random(seed)
    return encode([random_dna(rng, rng.randint(*length), letters) for _ in range(count)])


@pytest.mark.parametrize(
    "cells",
    [
        (30, 10, 200, 200),
        (14, 0, 500, 500),
        (6, 5, 100, 3000),
        (900, 100, 1000, 1000),
        (50, 2, 900, 90),
    ],
)
def test_for_like_sets_the_test_is_fishers(cells):
    in_test, in_control, tests, controls = cells
    weights = Comparison.of_alike(encode(["A"] * tests), encode(["A"] * controls)).weights()
    holders = np.vstack([weights[:in_test], weights[tests : tests + in_control]])
    table = Table.of(holders.sum(0), weights.sum(0))
    assert table == pytest.approx(cells, rel=1e-3)
    exact = stats.hypergeom.logsf(in_test - 1, tests + controls, tests, in_test + in_control)
    ours = log10_normal_tail(float(table.z_scores()))
    assert ours == pytest.approx(exact / np.log(10), rel=0.05, abs=0.12)


def test_qvalues_are_those_of_scipy():
    pvalues = np.sort(np.random.default_rng(1).random(50) ** 3)
    expected = stats.false_discovery_control(pvalues)
    assert 10 ** log10_qvalues(np.log10(pvalues)) == pytest.approx(expected)


def test_weights_give_both_sets_one_gc_content():
    comparison = balance(drawn(1, 400, (80, 100), "AACCCGGGTT"), drawn(2, 600, (80, 100)), 1)
    gc = comparison.sequences.counts_of([1, 2]) / comparison.sequences.lengths
    test, control = (np.average(gc, weights=own) for own in comparison.weights().T[:2])
    assert gc[:400].mean() - gc[400:].mean() > 0.09
    assert abs(test - control) < 0.002
    assert 0.2 < comparison.overlap < 0.7
    assert not comparison.is_cut


def test_longer_sequences_are_cut_to_pieces_of_like_length():
    test, control = drawn(1, 100, (310, 310)), drawn(2, 200, (100, 100))
    comparison = balance(test, control, 1)
    assert set(comparison.sequences.lengths.tolist()) == {100}
    assert "".join(comparison.sequences.strings()[:3]) == test.strings()[0][5:305]
    assert (comparison.tests, comparison.baseline) == (300, None)


def test_a_repeat_that_both_sets_hold_counts_once_but_shared_loci_stay():
    test, control = drawn(1, 100, (100, 100)).strings(), drawn(2, 100, (100, 100)).strings()
    for shared, weighted in ((5, 195), (80, 200)):
        comparison = balance(encode(test), encode(test[:shared] + control[shared:]), 1)
        assert np.count_nonzero(comparison.weights()[:, 2]) == weighted


def test_finer_features_are_a_second_model_only_where_they_differ():
    test, control = drawn(1, 500, (60, 60)), drawn(2, 500, (60, 60))
    assert balance(test, control, 1).finer is None
    runs = encode([string.replace("TA", "AA", 2) for string in test.strings()])
    comparison = balance(runs, control, 1)
    assert comparison.finer.std() > 3 * comparison.chances.std()
