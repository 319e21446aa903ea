"""The tests of significance, against exact tests and simulations."""

import math
import random

import numpy as np
import pytest
from scipy import stats

import mces
from mces.stats.enrichment import log_rank, tail
from mces.stats.sample import Sample
from tests.support.helpers import encode, random_dna


def sharp(word):
    return np.eye(4)[["ACGT".index(letter) for letter in word]] * 0.996 + 0.001


@pytest.mark.parametrize(
    ("trials", "chance", "seen"), [(200, 0.5, 140), (25, 0.5, 25), (900, 0.1, 200)]
)
def test_the_tail_is_close_to_the_binomial(trials, chance, seen):
    found = tail(np.ones(trials), np.arange(trials) < seen, np.full(trials, chance))
    exact = -stats.binom.logsf(seen - 1, trials, chance)
    assert exact - 2 < found < exact + 0.2


def test_a_word_gets_about_fishers_p_value():
    rng, word = random.Random(1), "GATTACAGGCTC"
    sets = [
        encode(
            [
                random_dna(rng, 60) + (word if row < holders else random_dna(rng, 12))
                for row in range(500)
            ]
        )
        for holders in (60, 10)
    ]
    exact = -math.log(stats.fisher_exact([[60, 440], [10, 490]], alternative="greater").pvalue)
    assert log_rank(Sample(*sets, True), sharp(word)) == pytest.approx(exact, abs=2.5)


@pytest.mark.parametrize(("length", "letters"), [(100, "ACGT"), (400, "ACGT"), (100, "AACGTT")])
def test_fixed_matrices_have_valid_p_values(length, letters):
    rng = random.Random(2)
    test = encode([random_dna(rng, 100) for _ in range(1500)])
    control = encode([random_dna(rng, length, letters) for _ in range(1000)])
    sample = Sample(test, control, True)
    matrices = np.random.default_rng(3).dirichlet([0.3] * 4, (300, 9)) * 0.98 + 0.005
    pvalues = np.exp(
        [-log_rank(sample, matrix, central=n % 2) for n, matrix in enumerate(matrices)]
    )
    assert 0 < (pvalues < 0.05).mean() <= 0.06


@pytest.mark.slow
def test_the_search_seldom_finds_a_motif_in_noise():
    rng = random.Random(4)
    runs = ([[random_dna(rng, 100) for _ in range(500)] for _ in range(2)] for _ in range(100))
    assert sum(bool(mces.discover(*sets).motifs) for sets in runs) <= 5
