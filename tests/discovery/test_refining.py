"""What users may expect of the motifs, on seeded simulations."""

import functools
import random

import numpy as np
import pytest

import mces
from tests.support.helpers import mirror, random_dna

REST_LIKE = "TTCAGCACCNNGGACAGCGCC"
STEROID_LIKE = "AGAACANNNTGTTCT"
MOTIF = "GATTACAGGCTC"


discover = functools.partial(mces.discover, known=False, threads=1)


def background(rng, count, length=100, gc_content=0.5):
    weights = [1 - gc_content, gc_content, gc_content, 1 - gc_content]
    return ["".join(rng.choices("ACGT", weights, k=length)) for _ in range(count)]


def plant(rng, sequences, pattern, share, mutation=0.05):
    sequences = list(sequences)
    for row in rng.sample(range(len(sequences)), round(share * len(sequences))):
        site = "".join(
            rng.choice("ACGT") if letter == "N" or rng.random() < mutation else letter
            for letter in pattern
        )
        start = rng.randrange(len(sequences[row]) - len(site) + 1)
        site = rng.choice([site, mirror(site)])
        sequences[row] = sequences[row][:start] + site + sequences[row][start + len(site) :]
    return sequences


def found(test, control=None, **options):
    motifs = discover(test, control, **options).motifs
    return [min(motif.consensus, mirror(motif.consensus)) for motif in motifs]


def either_strand(*patterns):
    return [min(pattern, mirror(pattern)) for pattern in patterns]


@pytest.fixture
def rng():
    return random.Random(7)


@pytest.mark.parametrize(
    "pattern", [REST_LIKE, STEROID_LIKE, "GGACATGCCCGGGCATGTCC", "AGATAA", "CACGTG"]
)
def test_a_motif_comes_out_whole_and_alone_with_clean_flanks(rng, pattern):
    test = plant(rng, background(rng, 800), pattern, 0.5)
    assert found(test, background(rng, 800)) == either_strand(pattern)


def test_a_palindrome_is_exactly_symmetric_and_a_near_one_is_not(rng):
    matrices = [
        np.array(discover(plant(rng, background(rng, 600), pattern, 0.5)).motifs[0].matrix)
        for pattern in (STEROID_LIKE, "GGTGACGTAACC")
    ]
    assert np.array_equal(matrices[0], matrices[0][::-1, ::-1])
    assert np.abs(matrices[1] - matrices[1][::-1, ::-1]).max() > 0.8


def test_a_weak_motif_surfaces_beside_a_strong_one(rng):
    test = plant(rng, plant(rng, background(rng, 2000), REST_LIKE, 0.8), MOTIF, 0.03)
    assert found(test, background(rng, 2000)) == either_strand(REST_LIKE, MOTIF)


def test_a_motif_that_both_sets_hold_is_not_reported(rng):
    test, control = (plant(rng, background(rng, 1000), REST_LIKE, 0.5) for _ in range(2))
    assert found(plant(rng, test, MOTIF, 0.1), control) == either_strand(MOTIF)


@pytest.mark.parametrize("controls", [None, 100, 2000])
@pytest.mark.parametrize("pattern", [MOTIF, "TTGATNNNNATCAA"])
def test_a_quarter_of_a_hundred_peaks_is_enough(rng, pattern, controls):
    test = plant(rng, background(rng, 100), pattern, 0.25)
    (motif,) = discover(test, controls and background(rng, controls)).motifs
    assert motif.evalue < 0.05
    assert 20 <= motif.test_sequences <= 50


BIASED_CONTROLS = {
    "longer": (600, 500, 0.5),
    "shorter": (600, 35, 0.5),
    "fewer": (150, 100, 0.5),
    "more": (4000, 100, 0.5),
    "GC-poor": (600, 100, 0.33),
    "GC-rich": (600, 100, 0.67),
}


@pytest.mark.parametrize("bias", BIASED_CONTROLS)
def test_a_biased_control_neither_makes_nor_hides_a_motif(rng, bias):
    test, control = background(rng, 600), background(rng, *BIASED_CONTROLS[bias])
    assert found(test, control) == []
    assert found(plant(rng, test, MOTIF, 0.3), control) == either_strand(MOTIF)


def test_duplicates_of_a_peak_count_once(rng):
    peak = random_dna(rng, 130)
    shifted = [peak[start : start + 100] for start in range(30)]
    duplicates = [peak[:100]] * 40 + [mirror(peak[:100])] * 10 + shifted
    result = discover(background(rng, 400) + duplicates, background(rng, 400))
    assert result.motifs == ()
    assert result.inputs["test"]["copies"] == len(duplicates) - 1
    assert any("duplicates" in warning for warning in result.warnings)


def test_copies_do_not_crowd_out_a_motif(rng):
    test = plant(rng, background(rng, 400), MOTIF, 0.2) + background(rng, 10) * 200
    assert found(test, background(rng, 2400)) == either_strand(MOTIF)


@pytest.mark.parametrize("repeat", ["CA" * 9, "A" * 14, "CAG" * 6])
def test_a_simple_repeat_is_flagged_and_ranked_down(rng, repeat):
    test = plant(rng, plant(rng, background(rng, 600), repeat, 0.6), MOTIF, 0.15)
    first, second, *_ = discover(test, background(rng, 600)).motifs
    assert (first.repeat, second.repeat) == (None, "simple")
    assert first.consensus in (MOTIF, mirror(MOTIF))
    assert second.evalue < first.evalue


def test_a_gc_box_is_no_repeat(rng):
    test = plant(rng, background(rng, 600), "GGGGCGGGG", 0.4)
    assert discover(test, background(rng, 600)).motifs[0].repeat is None


def test_a_long_repeat_is_one_flagged_motif(rng):
    test = plant(rng, background(rng, 600, 200), random_dna(rng, 90), 0.3, mutation=0.15)
    motifs = discover(plant(rng, test, MOTIF, 0.15), background(rng, 600, 200)).motifs
    assert [motif.repeat for motif in motifs] == [None, "long"]


def test_max_evalue_decides_what_is_reported(rng):
    test, control = plant(rng, background(rng, 300), MOTIF, 0.2), background(rng, 300)
    (motif,) = discover(test, control).motifs
    assert discover(test, control, max_evalue=motif.evalue / 1e6).motifs == ()
    lenient = discover(test, control, max_evalue=1e6, max_motifs=3).motifs
    assert len(lenient) == 3
    assert [m.log10_evalue for m in lenient] == sorted(m.log10_evalue for m in lenient)


def test_the_control_rate_at_the_threshold_holds_for_new_controls(rng):
    test, control = plant(rng, background(rng, 1500), "TGACGTAA", 0.5, 0.15), background(rng, 3000)
    result = discover(test, control)
    motif = result.motifs[0]
    weights = np.log2(np.array(motif.matrix) / result.background)
    letters = np.random.default_rng(1).integers(4, size=(3000, 100))
    windows = np.lib.stride_tricks.sliding_window_view(letters, motif.width, axis=1)
    scores = [own[np.arange(motif.width), windows].sum(2) for own in (weights, weights[::-1, ::-1])]
    assert (np.max(scores, (0, 2)) >= motif.threshold).mean() == pytest.approx(
        motif.control_share, abs=0.02
    )
    assert motif.test_share > 3 * motif.control_share


@pytest.mark.parametrize(("length", "mismatches"), [(9, 2), (25, 10)])
@pytest.mark.parametrize("fixed", [True, False])
def test_the_papers_planted_motif_is_found_exactly(length, mismatches, fixed):
    from mces.dataset.simulation import Planting, planted_batches, planted_motif

    planting = Planting(motif_length=length, mismatches=mismatches, mutation=0.8)
    (batch,) = planted_batches(planting)
    result = discover(batch.test, batch.control, length=length if fixed else None, max_motifs=1)
    assert result.motifs[0].consensus == planted_motif(planting)
