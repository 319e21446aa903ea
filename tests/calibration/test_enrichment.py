"""What `mces enrich` prints, against simulations: its error rate, its intervals and centrality."""

import importlib

import numpy as np
import pytest

from mces.core.sequences import base_frequencies
from mces.sites.library import Panel, best_sites
from mces.stats.centrality import centralities
from tests.support.helpers import ROOT

pytestmark = pytest.mark.calibration


@pytest.fixture(scope="module")
def nulls():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "scripts")
        return importlib.import_module("enrich_nulls")


@pytest.fixture(scope="module")
def matrices():
    """Some rich in G and C and some poor, which are those that composition misleads about."""
    rng = np.random.default_rng(1)
    return [
        rng.dirichlet(np.array([weak, 1 - weak, 1 - weak, weak]) * 0.35, rng.integers(6, 16))
        for weak in rng.uniform(0.1, 0.9, 128)
    ]


def planted(nulls, rng, count, matrix, fraction):
    sequences = nulls.Kind().draw(rng, count)
    rows = np.flatnonzero(rng.random(count) < fraction)
    starts = sequences.starts[rows] + rng.integers(0, 101 - len(matrix), len(rows))
    for offset, position in enumerate(matrix):
        sequences.text[starts + offset] = rng.choice(4, len(rows), p=position)
    return sequences


def test_few_runs_report_anything_where_nothing_is(nulls, matrices):
    runs, wrong = 25, {}
    for name, case in nulls.SIMULATED.items():
        wrong[name], small = nulls.error_rates(case, matrices, 400, runs)
        assert small < 0.0125, name
    assert max(wrong.values()) <= 4, wrong  # which a rate of 5% keeps to 99 times in 100
    assert sum(wrong.values()) <= 0.05 * runs * len(wrong), wrong


@pytest.mark.parametrize("fraction", [0.03, 0.3])
def test_the_interval_holds_the_enrichment_of_fresh_sequences(nulls, matrices, fraction):
    rng, matrix = np.random.default_rng(2), max(matrices, key=lambda own: own.max(1).mean())
    fresh = [planted(nulls, rng, 50_000, matrix, own) for own in (fraction, 0)]
    panel = Panel.of_probabilities([matrix], base_frequencies(fresh[0].base_counts(), True))
    test, control = (next(best_sites(own, panel, True)).scores[0] for own in fresh)
    held = []
    for _ in range(60):
        sets = [planted(nulls, rng, 400, matrix, own) for own in (fraction, 0)]
        ranking = nulls.rank(sets, [matrix])
        threshold = ranking.levels[0] / 2
        truth = (test >= threshold).mean() / (control >= threshold).mean()
        held.append(ranking.enrichments[0, 1] <= truth <= ranking.enrichments[0, 2])
    assert np.mean(held) >= 0.9


def test_sites_that_lie_anywhere_are_seldom_central(nulls, matrices):
    case = nulls.SIMULATED["length, GC and CpG at once"]
    rankings = [nulls.rank(case(np.random.default_rng(run), 500), matrices) for run in range(10)]
    found = centralities(np.concatenate([ranking.centrality for ranking in rankings]))
    pvalues = np.array([10**own.log10_pvalue for own in found if own])
    assert len(pvalues) > 1000
    assert (pvalues < 0.05).mean() <= 0.05
