"""What users can do with a `Motif`."""

import math
from dataclasses import replace

import numpy as np
import pytest
from Bio import motifs as biopython

import mces
from mces.core.scores import ScoreDistribution, threshold_at
from tests.support.helpers import mirror


def test_a_site_has_the_score_that_the_run_gave_it(result, tmp_path):
    result.save(tmp_path / "out", report=False)
    for motifs in (result.motifs, mces.read_motifs(tmp_path / "out")):
        by_id = {motif.id: motif for motif in motifs}
        for site in list(result.sites())[:50]:
            motif = by_id[site.motif]
            assert motif.score(site.site) == pytest.approx(site.score, abs=6e-4)
            assert motif.score(f"nn{mirror(site.site).lower()}\nN") >= motif.threshold


def test_a_file_is_read_and_scored_as_biopython_does_it(result, tmp_path):
    result.save(tmp_path / "out", report=False)
    with (tmp_path / "out/motifs.jaspar").open() as file:
        theirs = biopython.parse(file, "jaspar")
    ours = mces.read_motifs(tmp_path / "out/motifs.jaspar")
    assert [motif.id for motif in ours] == [motif.matrix_id for motif in theirs]
    string = "TTGATTACAGGCTCAAGGCCATGACGTCA"
    for own, other in zip(ours, theirs, strict=True):
        scores = other.counts.normalize(pseudocounts=0.025).log_odds().calculate(string)
        assert own.score(string, both_strands=False) == pytest.approx(scores.max(), abs=0.05)


def test_the_reverse_complement_scores_the_other_strand(result):
    match = mces.KnownMatch(
        **dict.fromkeys(("id", "name", "family", "taxon"), ""),
        **dict.fromkeys(("similarity", "pvalue", "evalue"), 1),
        offset=1,
        strand="+",
        matrix=result.motifs[0].matrix[1:5],
    )
    motif = replace(result.motifs[0], background=(0.1, 0.2, 0.3, 0.4), matches=(match,))
    other, string = motif.reverse_complement(), "CGATTACAGGCTCTTGA"
    assert other.score(mirror(string), both_strands=False) == pytest.approx(
        motif.score(string, both_strands=False)
    )
    (turned,) = other.matches
    assert (turned.matrix, turned.strand) == (other.matrix[turned.offset :][:4], "-")
    assert other.reverse_complement() == motif != other


def test_strings_that_cannot_be_scored():
    (motif,) = mces.read_motifs("GATA")
    assert (motif.score("GANA"), motif.score("gaua")) == (-math.inf, 8)
    for string, message in (
        ("GAT", "has 3 bases"),
        ("GATAé", "no DNA"),
        (b"GATA", "must be a str"),
    ):
        with pytest.raises(mces.InputError, match=message):
            motif.score(string)


def test_a_logo_is_a_figure_and_a_file(tmp_path):
    (motif,) = mces.read_motifs("GATWN")
    figure = motif.logo(tmp_path / "logo.svg")
    corners = np.vstack([patch.get_path().vertices for patch in figure.axes[0].patches])
    tops = [corners[np.rint(corners[:, 0]) == place, 1].max(initial=0) for place in range(1, 6)]
    assert tops == pytest.approx([2, 2, 2, 1, 0], abs=0.03)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert b"<svg" in (tmp_path / "logo.svg").read_bytes()
    with pytest.raises(mces.OutputError, match="cannot write"):
        motif.logo(tmp_path / "absent/logo.png")


@pytest.mark.parametrize("width", [3, 8, 25])
def test_a_threshold_from_the_best_scores_is_that_from_all(width):
    background = np.array([0.3, 0.2, 0.2, 0.3])
    weights = np.log2(np.random.default_rng(width).dirichlet([0.5] * 4, width) / background)
    whole = ScoreDistribution.of(weights, background)
    for rate in (1e-9, 1e-4, 0.01, 0.9):
        assert threshold_at(weights, background, rate) == whole.threshold(rate)
