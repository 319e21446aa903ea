"""The ChIP-seq peaks of Chen et al. (2008) give their factors' motifs first."""

import re

import pytest

import mces
from tests.support.helpers import mirror


@pytest.mark.parametrize(
    ("name", "core"), [("Oct4", "ATGC[AT]AA"), ("Sox2", "ACAA[AT]"), ("Stat3", "TTCC.GGAA")]
)
def test_the_known_motif_comes_first(reference_data, name, core):
    folder = reference_data / f"chipseq/chen_{name}"
    motif = mces.discover(folder / "test.fa.gz", folder / "control.fa.gz", max_motifs=2).motifs[0]
    likeliest = "".join("ACGT"[row.index(max(row))] for row in motif.matrix)
    assert re.search(core, f"{likeliest} {mirror(likeliest)}")
    assert motif.log10_evalue < -20
