"""The test of centrality, against scipy's binomial tail and on even spreads."""

import numpy as np
import pytest
from scipy.stats import binom

from mces.stats.centrality import REACHES, centrality, tally_centrality


def test_it_is_the_best_binomial_tail_times_the_windows():
    rng = np.random.default_rng(1)
    distances = np.concatenate([rng.integers(-10, 11, 60), rng.integers(-95, 96, 300)])
    ends = np.full(len(distances), 95)
    tails = {
        2 * reach + 1: binom.sf((abs(distances) <= reach).sum() - 1, 360, (2 * reach + 1) / 191)
        for reach in REACHES[2 * REACHES + 1 <= 0.9 * 191]
    }
    found = centrality(tally_centrality(distances, -ends, ends))
    assert found.window == min(tails, key=tails.get)
    assert found.log10_pvalue == pytest.approx(np.log10(min(tails.values()) * len(tails)), abs=0.02)


def test_even_spreads_over_uneven_sequences_seldom_pass():
    rng = np.random.default_rng(2)
    passed = 0
    for _ in range(400):
        lowest, highest = -rng.integers(5, 200, 150), rng.integers(5, 200, 150)
        tally = tally_centrality(rng.integers(lowest, highest + 1), lowest, highest)
        passed += centrality(tally).log10_pvalue < np.log10(0.05)
    assert passed <= 20


def test_tallies_of_blocks_add_up():
    rng = np.random.default_rng(3)
    lowest, highest = -rng.integers(5, 90, 99), rng.integers(5, 90, 99)
    columns = np.array([rng.integers(lowest, highest + 1), lowest, highest])
    parts = tally_centrality(*columns[:, :40]) + tally_centrality(*columns[:, 40:])
    assert (parts == tally_centrality(*columns)).all()


def test_no_sites_are_not_tested():
    assert centrality(tally_centrality(*np.empty((3, 0), np.int64))) is None
