"""The test of a comparison, against the textbook's where those apply."""

import numpy as np
import pytest
from scipy import stats

from mces.sites.grades import TOP_FRACTIONS, graded
from mces.stats.association import Association, Response
from mces.stats.covariates import Covariates


def alike(count):
    return Covariates.of(np.tile([[200], [100], [10]], count))


def test_without_covariates_it_is_a_ratio_of_fractions_and_a_chi_square():
    labels = np.repeat([0, 1], [2000, 6000])
    sites = np.concatenate([np.arange(2000) < 300, np.arange(6000) < 720]).astype(float)
    covariates = alike(8000)
    response = Response.of_labels(np.eye(2)[labels], covariates)
    (effect,), (z,) = Association(response, covariates, np.arange(8000)).test(sites[:, None])
    assert effect == pytest.approx(np.log2(0.15 / 0.12) * np.array([1, -1]), rel=0.01)
    exact = stats.chi2_contingency([[300, 1700], [720, 5280]], False, "log-likelihood").statistic
    assert [z[0], -z[1]] == 2 * [pytest.approx((exact / 1.05) ** 0.5, rel=0.005)]


def test_on_pairs_it_is_mcnemars():
    first, second = np.repeat([[1, 0, 1, 0], [0, 1, 1, 0]], [60, 30, 200, 710], 1)
    covariates = alike(2000)
    response = Response.of_labels(np.eye(2)[np.repeat([0, 1], 1000)], covariates)
    sites = np.concatenate([first, second])[:, None].astype(float)
    _, (z,) = Association(response, covariates, np.tile(np.arange(1000), 2)).test(sites)
    assert z[0] == pytest.approx((60 - 30) / (90 * 1.05) ** 0.5, rel=0.002)


def test_the_effect_on_values_is_that_of_least_squares():
    rng = np.random.default_rng(1)
    strong = rng.integers(60, 140, 3000)
    covariates = Covariates.of(
        np.stack([strong + rng.integers(60, 140, 3000), strong, strong // 9])
    )
    sites = (rng.random(3000) < strong / 400).astype(float)
    values = 0.7 * sites + strong / 20 + rng.normal(size=3000)
    response = Response.of_values(values[:, None], covariates)
    effect, _ = Association(response, covariates, np.arange(3000)).test(sites[:, None])
    fitted = np.linalg.lstsq(np.column_stack([sites, covariates.terms]), values)[0][0]
    assert effect[0, 0] == pytest.approx(fitted) and fitted == pytest.approx(0.7, abs=0.12)


def test_grades_count_the_top_fractions_that_a_score_is_in():
    scores = np.random.default_rng(2).binomial(255, 0.3, (3, 900)).astype(np.uint8)
    scores[2] = 7
    better = (scores[:, None, :] > scores[:, :, None]).mean(2)
    expected = sum(better < fraction for fraction in TOP_FRACTIONS) / len(TOP_FRACTIONS)
    expected[2] = 0
    assert pytest.approx(expected) == graded(scores).T
