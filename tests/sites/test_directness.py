"""Centrality and strength, and what the report makes of them."""

import json

import numpy as np
import pytest
from scipy import stats

import mces
from mces.discovery.refining.similarity import cosine
from mces.stats.strength import log10_strength_pvalue
from scripts.simulated_sets import planted, random_bases, random_matrix, strings
from tests.support.helpers import read_table, write_fasta

RANDOM = np.random.default_rng(8)
OWN, PARTNER = (random_matrix(RANDOM, 11, 0.92) for _ in range(2))


@pytest.fixture(scope="module")
def peaks():
    """The partner is commoner. The factor's own motif is central, and in the first half."""
    random = np.random.default_rng(1)
    bases = planted(random, random_bases(random, 1000, 120, 0.45), PARTNER, 0.6)
    bases[:500, 45:75] = planted(random, bases[:500, 45:75], OWN, 0.5)
    return strings(bases)


def discover(test, **options):
    return mces.discover(test, known=False, threads=1, **options)


def test_the_report_names_the_central_motif_of_the_strong_peaks(peaks, tmp_path, command):
    fasta = write_fasta(tmp_path / "peaks.fa", peaks)
    library = ["--known", "ACGTACGT", "--threads", 1]
    assert command("run", fasta, "--ranked", "-o", tmp_path / "out", *library)[0] == 0
    partner, own = mces.Result.load(tmp_path / "out").motifs
    assert cosine(np.array(own.matrix), OWN) > 0.95
    assert own.log10_centrality_pvalue < -50 and own.log10_strength_pvalue < -30
    assert 17 <= own.central_window <= 25
    assert partner.log10_centrality_pvalue > -2 and partner.log10_strength_pvalue > -2
    row = read_table(tmp_path / "out/motifs.tsv")[1]
    assert (row["central_window"], float(row["strength_pvalue"]) < 1e-30) == (
        str(own.central_window),
        True,
    )
    strength = json.loads((tmp_path / "out/result.json").read_text())["positions"]["strength"]
    assert strength["sequences"] == [100] * 10
    assert sum(strength["holders"][own.id]) == own.test_sequences
    page = (tmp_path / "out/report.html").read_text()
    assert "motif_2 looks directly bound" in page
    assert page.count("peaks in order of strength</text>") == 2
    assert "--ranked" in page


def test_tests_are_skipped_without_a_centre_or_a_ranking(peaks):
    uneven = [peak[: 80 + number % 40] for number, peak in enumerate(peaks)]
    (motif,) = discover(uneven, max_motifs=1).motifs
    assert motif.log10_centrality_pvalue is motif.central_window is None
    assert motif.log10_strength_pvalue is None


def test_duplicates_make_no_motif_central(peaks):
    consensus = "".join("ACGT"[base] for base in PARTNER.argmax(1))
    central = peaks[0][:55] + consensus + peaks[0][66:]
    (motif,) = discover([central] * 300 + peaks, max_motifs=1, ranked=True).motifs
    assert motif.log10_centrality_pvalue > -2
    assert motif.log10_strength_pvalue > -2


def test_a_peak_files_scores_give_the_strength(study_result):
    assert study_result.motifs[0].log10_strength_pvalue is not None
    assert study_result.motifs[0].log10_centrality_pvalue < -5


def test_the_trend_test_agrees_with_mann_and_whitney():
    holders, peaks = np.array([70, 61, 55, 52, 40]), np.array([200, 200, 250, 150, 200])
    groups = [np.repeat(np.arange(5), own) for own in (holders, peaks - holders)]
    exact = stats.mannwhitneyu(*groups, alternative="less").pvalue
    assert log10_strength_pvalue(holders, peaks, peaks) == pytest.approx(np.log10(exact), abs=0.1)


@pytest.mark.parametrize("lengths", [np.full(10, 100), np.linspace(400, 100, 10).astype(int)])
def test_chance_sites_are_seldom_commoner_in_strong_peaks(lengths):
    peaks = np.full(10, 100)
    draws = np.random.default_rng(2).binomial(peaks, -np.expm1(-lengths / 2000), (2000, 10))
    pvalues = 10 ** np.array([log10_strength_pvalue(own, peaks, peaks * lengths) for own in draws])
    assert 0.01 < (pvalues < 0.05).mean() <= 0.06
