"""How often a motif is reported where there is none, and whether its enrichment holds."""

import itertools

import numpy as np
import pytest

import mces
from mces.discovery.refining.similarity import cosine
from scripts.simulated_sets import (
    PROFILES,
    enrichment_trial,
    planted,
    random_bases,
    random_matrix,
    strings,
    uneven_bases,
)

pytestmark = pytest.mark.calibration


def motifs(*sets):
    return mces.discover(*map(strings, sets), known=False, max_motifs=1, threads=1).motifs


def test_noise_seldom_gives_a_motif():
    random, false = np.random.default_rng(1), 0
    controls = [None, (500, 100, 0.45), (1000, 250, 0.45), (500, 100, 0.58)]
    for count, control in itertools.product([100, 300, 1000, 2000, 3000], controls * 2):
        given = [random_bases(random, *control)] if control else []
        false += bool(motifs(random_bases(random, count, 100, 0.45), *given))
    assert false <= 2


def test_uneven_composition_seldom_gives_a_motif():
    random, false = np.random.default_rng(2), 0
    for profile, count in itertools.product(PROFILES, [500, 1000, 2000, 2000, 5000]):
        bases = uneven_bases(random, count, 200, profile)
        even = random_bases(random, count, 200, np.isin(bases, [1, 2]).mean())
        false += bool(motifs(bases)) + bool(motifs(bases, even))
    assert false <= 2


@pytest.mark.parametrize("profile", PROFILES)
def test_uneven_composition_hides_no_motif(profile):
    random = np.random.default_rng(3)
    for _ in range(2):
        matrix = random_matrix(random, 11, 0.88)
        (first,) = motifs(planted(random, uneven_bases(random, 3000, 200, profile), matrix, 0.06))
        assert cosine(np.array(first.matrix), matrix) > 0.85


def test_enrichment_holds_on_fresh_sequences():
    covered = []
    for peaks, runs in {100: 25, 200: 25, 1000: 15, 10_000: 4}.items():
        trials = list(filter(None, (enrichment_trial(peaks, seed, 15_000) for seed in range(runs))))
        assert len(trials) >= runs / 2
        assert 0.8 < np.median([motif.enrichment / fresh for motif, fresh in trials]) < 1.25
        covered += [m.enrichment_low <= fresh <= m.enrichment_high for m, fresh in trials]
    assert np.mean(covered) >= 0.9
