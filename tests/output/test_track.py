"""The sorted track has the sites of sites.bed, as indexers and browsers want them."""

import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from mces.output import track
from tests.support.peak_helpers import program


def rows_of(path):
    return [line.split("\t") for line in path.read_text().splitlines()]


def test_the_track_has_the_same_sites_with_whole_scores(study_result, study_folder):
    sites, rows = rows_of(study_folder / "sites.bed"), rows_of(study_folder / track.TRACK)
    sites.sort(key=lambda row: (row[0], int(row[1])))
    assert [row[:4] + row[5:] for row in rows] == [row[:4] + row[5:] for row in sites] != []
    odds = {
        m.id: np.log2(np.array(m.matrix) / study_result.background) for m in study_result.motifs
    }
    for site, row in zip(sites, rows, strict=True):
        assert int(row[4]) == round(1000 * float(site[4]) / odds[site[3]].max(1).sum()) <= 1000


def test_tabix_takes_it(study_folder, tmp_path):
    packed = subprocess.check_output([program("bgzip"), "-c", study_folder / track.TRACK])
    (tmp_path / "t.bed.gz").write_bytes(packed)
    subprocess.run([program("tabix"), "-p", "bed", "t.bed.gz"], cwd=tmp_path, check=True)
    last = rows_of(study_folder / track.TRACK)[-1]
    query = ["tabix", "t.bed.gz", f"{last[0]}:{last[2]}-{last[2]}"]
    assert "\t".join(last) in subprocess.check_output(query, cwd=tmp_path, text=True)


@pytest.mark.parametrize("at_once", [7, 10**6])
def test_the_order_is_that_of_sort_however_much_is_held(result, monkeypatch, at_once):
    monkeypatch.setattr(track, "_SORTED_AT_ONCE", at_once)
    monkeypatch.setattr(track, "_FORMATTED_AT_ONCE", 5)
    motif = replace(result.motifs[0], id="m", matrix=((1, 0, 0, 0),) * 5)
    rng = np.random.default_rng(0)
    names = rng.choice(["chr2", "chr10", "chr1", "chr1_alt", "Chr3", "é", "2L"], 99)
    places = list(
        zip(names, rng.integers(0, 2**32 - 5, 99) >> rng.integers(0, 32, 99), strict=True)
    )

    def bed(scores):
        rows = (f"{n}\t{at}\t{at + 5}\tm\t{scores[at % 3]}\t+\n" for n, at in places)
        return "".join(rows).encode()

    given = bed(["-0.500", "5.000", "10.001"])
    chunks = [given[at : at + 50] for at in range(0, len(given), 50)]
    expected = subprocess.check_output(
        ["sort", "-k1,1", "-k2,2n"], input=bed([0, 500, 1000]), env=os.environ | {"LC_ALL": "C"}
    )
    assert b"".join(track.track_chunks(chunks, [motif], [0.25] * 4)) == expected
    assert not list(track.track_chunks([], [], [0.25] * 4))
