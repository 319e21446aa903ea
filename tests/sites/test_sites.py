"""sites.tsv, motifs.tsv and a rescan with motifs.meme agree."""

import numpy as np
import pytest

import mces
from tests.support import twins
from tests.support.helpers import mirror, planted_sets, read_meme, read_table


def rescan(strings, weights, threshold, both):
    """The score of each site by record, start and strand. A window counts on its better strand."""
    best = {}
    for number, start, strand, score in twins.find_hits(strings, weights, threshold, both):
        if score > best.get((number + 1, start), ("", -np.inf))[1] + 1e-9:
            best[number + 1, start] = "+-"[strand], score
    return {(*place, strand): score for place, (strand, score) in best.items()}


@pytest.mark.parametrize("strand", ["both", "forward"])
def test_the_files_agree_with_a_rescan(planted_files, tmp_path, strand):
    mces.discover(*planted_files, strand=strand, block_size="5k").save(tmp_path, report=False)
    test, control = planted_sets()
    background, matrices = read_meme(tmp_path / "motifs.meme")
    motifs, sites = read_table(tmp_path / "motifs.tsv"), read_table(tmp_path / "sites.tsv")
    assert len(motifs) >= 2
    assert [motif["id"] for motif in motifs] == list(matrices)
    assert sum(int(motif["sites"]) for motif in motifs) == len(sites)
    for motif in motifs:
        weights = np.log2(matrices[motif["id"]] / background).tolist()
        scan = weights, float(motif["threshold"]), strand == "both"
        rows = [row for row in sites if row["motif"] == motif["id"]]
        listed = {(int(r["record"]), int(r["start"]), r["strand"]): float(r["score"]) for r in rows}
        assert listed == pytest.approx(rescan(test, *scan), abs=0.00051)
        assert int(motif["sites"]) == len(rows) == len(listed)
        assert int(motif["width"]) == len(motif["consensus"]) == len(weights)
        for role, strings in (("test", test), ("control", control)):
            holders = len({record for record, _, _ in rescan(strings, *scan)})
            assert int(motif[f"{role}_sequences"]) == holders
            assert motif[f"{role}_share"] == f"{holders / len(strings):.6f}"

    places = [(int(row["record"]), int(row["start"])) for row in sites]
    assert places == sorted(places)
    for row, (record, start) in zip(sites, places, strict=True):
        letters = test[record - 1][start : int(row["end"])]
        assert row["site"] == (letters if row["strand"] == "+" else mirror(letters))
        assert row["sequence"] == f"s{record}"


def test_awkward_names_come_back_as_given(tmp_path):
    names = ["", ".", "=1+1", '"open', "'quoted", "péak", "same", "same"]
    records = [f">{names[n % 8]}\n{string}\n" for n, string in enumerate(planted_sets()[0])]
    (tmp_path / "peaks.fa").write_bytes("".join(records).encode())
    sites = list(mces.discover(tmp_path / "peaks.fa", block_size="5k").sites())
    assert {site.sequence for site in sites} == set(names)
    assert all(site.sequence == names[(site.record - 1) % 8] for site in sites)
