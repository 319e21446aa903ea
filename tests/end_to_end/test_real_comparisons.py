"""Real cell types and factors, whose motifs the literature gives."""

import importlib
import subprocess

import pytest

import mces
from tests.support.helpers import ROOT


@pytest.fixture(scope="module")
def bench():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "scripts")
        return importlib.import_module("compare_bench")


@pytest.fixture(scope="module")
def compare(reference_data):
    found = subprocess.run([reference_data / "bin/get-chr20"], capture_output=True, check=False)
    if found.returncode:
        pytest.skip("hg19's chr20 could not be had")
    genome = found.stdout.decode().strip()
    return lambda *samples, **keywords: mces.compare(*samples, genome=genome, **keywords).to_frame()


@pytest.mark.parametrize(
    ("name", "by"),
    [
        ("clusters.tsv", "cluster"),
        pytest.param("log2_signal.tsv.gz", "2..17", marks=pytest.mark.slow),
        pytest.param("peaks/*", None, marks=pytest.mark.slow),
    ],
)
def test_each_blood_cells_factor_is_among_its_top_groups(bench, compare, reference_data, name, by):
    files = sorted((reference_data / "regions/blood_atac").glob(name))
    ranks = bench.blood_ranks(compare(files, by=by))
    assert len(ranks) >= 4 and all(1 <= rank <= 5 for rank in ranks.values()), ranks


def test_gata_and_cebp_lie_at_opposite_ends(bench, compare, reference_data):
    table = compare(reference_data / "regions/blood_atac/Ery_vs_Mono.bed", by=5)
    assert bench.group_rank(table, "column 5", "GATA1") == 1
    assert bench.group_rank(table, "column 5", "CEBPA", -1) in (1, 2)  # with PU.1


@pytest.mark.slow
def test_a_factors_own_motif_leads_most_of_its_files(bench, compare, reference_data):
    ranks = bench.encode_ranks(compare(sorted(reference_data.glob("regions/encode/*.gz"))))
    assert all(ranks[name] == 1 for name in bench.EP300)
    assert sum(rank == 1 for rank in ranks.values()) >= 40
    assert sum(1 <= rank <= 5 for rank in ranks.values()) >= 52
