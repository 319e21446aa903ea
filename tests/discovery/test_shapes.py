"""Where a motif ends, and when one matrix is two motifs or a piece of a repeat."""

import numpy as np
import pytest

import mces
from mces.core.matrices import UNIFORM, information
from mces.discovery.refining.findings import Finding, ranked
from mces.discovery.refining.fitting import finish, sample_to_test_on
from mces.discovery.refining.gapped import gapped_proposals
from mces.discovery.refining.mixture import Model
from mces.discovery.refining.similarity import cosine
from mces.stats.sample import Sample
from scripts.simulated_sets import planted, random_bases, random_matrix, strings, uneven_bases
from tests.support.helpers import encode


def sharp(word):
    return 0.92 * np.eye(4)[["ACGT".index(base) for base in word]] + 0.02


def motifs(bases, *control, **options):
    sets = map(strings, (bases, *control))
    return mces.discover(*sets, known=False, threads=1, **options).motifs


def closest(found, matrix):
    return max(cosine(np.array(motif.matrix), matrix) for motif in found)


@pytest.fixture
def random():
    return np.random.default_rng(3)


@pytest.mark.parametrize(
    "words", [("CAGCTG", "CATATG"), ("ACAGCTGT", "ACATATGT"), ("GACCAGCTGGTC", "GACCATATGGTC")]
)
def test_two_e_boxes_stay_two_motifs(random, words):
    halves = [planted(random, random_bases(random, 800, 100, 0.5), sharp(w), 0.6) for w in words]
    found = motifs(np.vstack(halves))
    assert len(found) == 2
    assert min(closest(found, sharp(word)) for word in words) > 0.95


def test_flanks_that_only_mirror_composition_are_left_off(random):
    matrix = sharp("TGACGCAT")
    rich = planted(random, random_bases(random, 700, 100, 0.72), matrix, 1)
    (motif, *_) = motifs(np.vstack([rich, random_bases(random, 1300, 100, 0.35)]))
    assert motif.width == 8
    assert information(np.array(motif.matrix), UNIFORM).min() > 1


def test_a_diverged_repeat_is_flagged_and_ranked_down(random):
    repeat, matrix = random_matrix(random, 70, 0.62), sharp("GATTACAGGC")
    bases = planted(random, random_bases(random, 1500, 200, 0.45), repeat, 0.3)
    first, second = motifs(planted(random, bases, matrix, 0.1))
    assert closest([first], matrix) > 0.95
    assert (second.repeat, second.width <= 20) == ("long", True)


def test_a_repeat_that_far_outweighs_the_rest_stays_first(random):
    bases = planted(random, random_bases(random, 1500, 200, 0.45), sharp("GATTACAGGCTA"), 0.06)
    found = motifs(planted(random, bases, random_matrix(random, 50, 0.9), 0.5))
    assert [motif.repeat for motif in found] == ["long", None]


@pytest.mark.parametrize(
    ("kind", "lead", "is_rna", "first"),
    [
        ("simple", 4, True, "simple"),
        ("simple", 4, False, None),
        ("simple", 2, True, None),
        ("long", 4, True, None),
    ],
)
def test_a_simple_repeat_in_rna_needs_a_smaller_lead(kind, lead, is_rna, first):
    repeat = Finding(sharp("TGTGTGTG"), 8, -50 * lead, kind)
    other = Finding(sharp("GGATTAAC"), 8, -50, None)
    assert ranked([repeat, other], 2, is_rna=is_rna)[0].repeat == first


def test_long_tandem_repeats_that_fill_the_peaks_are_found(random):
    bases = planted(random, random_bases(random, 800, 100, 0.45), sharp("TG" * 12), 0.5)
    (motif, *_) = motifs(bases, random_bases(random, 800, 100, 0.45), strand="forward")
    assert "TGTG" in motif.consensus
    assert motif.repeat == "simple"


def test_a_bump_of_gc_is_no_motif_and_hides_none(random):
    bases, matrix = uneven_bases(random, 2000, 200, "GC bump"), sharp("GATTACAGGC")
    assert motifs(bases) == ()
    (motif,) = motifs(planted(random, bases, matrix, 0.06))
    assert closest([motif], matrix) > 0.95


def test_variable_halves_around_a_gap_are_proposed(random):
    half = [0.75 * sharp(word) + 0.0625 for word in ("TCGT", "GTGA")]
    matrix = np.vstack([half[0], np.full((5, 4), 0.25), half[1]])
    test, control = (random_bases(random, 3000, 100, 0.45) for _ in range(2))
    sets = (encode(strings(own)) for own in (planted(random, test, matrix, 0.3), control))
    assert cosine(gapped_proposals(Sample(*sets, True))[0], matrix) > 0.9
    assert len(gapped_proposals(Sample(*(encode(strings(s)) for s in (test, control)), True))) < 4


def test_a_fit_that_has_faded_takes_no_window_for_a_site(random):
    sample = Sample(
        *(encode(strings(random_bases(random, 200, 100, 0.45))) for _ in range(2)), True
    )
    faded = np.tile(sample.background, (6, 1))
    assert sample_to_test_on(sample, faded) is sample
    assert len(finish(sample, Model(faded), None).polish.sites.scores) < 200
