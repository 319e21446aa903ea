"""How often a spacing is reported where there is none, and where there is a rare one."""

import numpy as np
import pytest

from tests.support.helpers import mirror
from tests.support.pair_helpers import WORDS, Planting, find_pairs, word_motifs
from tests.support.pair_nulls import MOTIFS, NULLS

pytestmark = pytest.mark.calibration

RUNS = 40


@pytest.mark.parametrize("simulate", NULLS)
def test_at_most_one_run_in_twenty_reports_a_pair(simulate):
    assert sum(bool(find_pairs(simulate(seed), MOTIFS)) for seed in range(RUNS)) <= 0.05 * RUNS


@pytest.mark.parametrize("spread", [None, 10])
def test_a_pair_in_one_peak_of_fifty_is_found_with_its_true_excess(spread):
    """Each motif is also alone in three peaks of ten."""
    ratios = []
    for seed in range(15):
        planting = Planting(seed, 5000)
        planting.plant(
            WORDS["a"] + "N" * 7 + mirror(WORDS["b"]), np.arange(100), spread, fidelity=1
        )
        for word in WORDS.values():
            planting.plant(word, planting.some(0.3), spread)
        best, *others = find_pairs(planting.strings(), word_motifs())
        assert (best.first, best.second, best.orientation, best.gap) == ("a", "b", "FR", 7)
        assert not others
        ratios.append((best.count - best.expected) / 100)
    assert np.mean(ratios) == pytest.approx(1, abs=0.06)
