"""`mces compare` on samples with planted motifs, in every form that they can come in."""

import random

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mces
from mces.runners.machine import MachineLauncher
from tests.support.compare_helpers import LIBRARY, PLANTED, leaders, with_sites
from tests.support.helpers import contents, mirror, random_dna, read_meme, read_table

EXPECTED = {name: f"{name}_motif" for name in PLANTED}


def frame_of(*samples, **keywords):
    return mces.compare(*samples, **{"known": LIBRARY} | keywords).to_frame()


def test_the_command_writes_a_row_for_each_motif_and_sample(command, cells, tmp_path):
    options = "--known", LIBRARY, "--no-report", "-o", tmp_path
    status, out, error = command("compare", *cells.files, *options)
    assert (status, error) == (0, "") and b"Mono_motif" in out and b"log2 enrichment" in out
    table = pd.read_csv(tmp_path / "compare.tsv", sep="\t")
    assert list(table)[:7] == ["motif", "name", "group", "sample", "effect", "z", "qvalue"]
    assert len(table) == 5 * 3 and table.z.abs().is_monotonic_decreasing
    assert leaders(table) == EXPECTED
    assert (np.sign(table.effect) == np.sign(table.z)).all()
    groups = table.groupby("motif").group.first()
    assert groups["twin"] == groups["Ery_motif"] and groups.nunique() == 4
    adjusted = stats.false_discovery_control(2 * stats.norm.sf(table.z.abs()))
    assert table.qvalue.to_numpy() == pytest.approx(adjusted, rel=0.05, abs=0)
    assert "--force" in command("compare", *cells.files, *options)[2]


def test_files_strings_labels_and_frames_give_one_answer(cells, tmp_path):
    path = cells.table(tmp_path / "table.tsv")
    frame = pd.read_csv(path, sep="\t")
    regions = [f"{row.chrom}:{row.start + 1}-{row.end}" for row in frame.itertuples()]
    expected = frame_of(cells.files)
    for found in (
        frame_of(*cells.files),
        frame_of(cells.strings),
        frame_of(path, by="cell", genome=cells.genome),
        frame_of(path, by=4, genome=cells.genome),
        frame_of(frame, by="cell", genome=cells.genome),
        frame_of(frame[["cell"]].set_axis(regions), by=1, genome=cells.genome),
    ):
        pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize(("by", "unit"), [("Ery,Mono,NK", "value"), ("8..10", "count")])
def test_numeric_columns(cells, tmp_path, by, unit):
    found = frame_of(cells.table(tmp_path / "t.tsv"), by=by, genome=cells.genome)
    assert {name.split()[0]: motif for name, motif in leaders(found).items()} == EXPECTED
    assert unit in found.unit[0]


def test_a_signed_column_has_two_ends_and_bins(cells, tmp_path):
    table = cells.table(tmp_path / "t.tsv")
    comparison = mces.compare(table, by="log2FC", genome=cells.genome, known=LIBRARY)
    z = comparison.to_frame().set_index("motif").z
    assert z["Ery_motif"] > 5 and z["Mono_motif"] < -5 and abs(z["idle"]) < 3
    comparison.save(tmp_path / "out", report=False)
    rows = [row for row in read_table(tmp_path / "out/bins.tsv") if row["motif"] == "Ery_motif"]
    rows.sort(key=lambda row: float(row["bin"].strip("[]").split(",")[0]))
    assert len(rows) == 4 and float(rows[0]["effect"]) < 0 and float(rows[-1]["effect"]) > 1


def test_missing_values_are_counted_and_leave_no_trace(cells, tmp_path):
    holed = [list(row) for row in cells.rows]
    for row, mark in zip(holed[1::50], ["NA", "", "NaN", "#N/A"] * 3, strict=False):
        row[3] = row[10] = mark
    kept = cells.table(tmp_path / "kept.tsv", [r for n, r in enumerate(holed) if n % 50 != 1])
    for by in ("cell", "log2FC"):
        keywords = {"by": by, "genome": cells.genome, "known": LIBRARY}
        found = mces.compare(cells.table(tmp_path / "holed.tsv", holed), **keywords)
        assert "9 of the 450 regions" in found.warnings[0] and by in found.warnings[0]
        pd.testing.assert_frame_equal(found.to_frame(), frame_of(kept, **keywords))


def test_duplicates_and_the_strand_change_nothing(cells):
    repeated = {name: own + [mirror(own[0])] * 50 for name, own in cells.strings.items()}
    pd.testing.assert_frame_equal(frame_of(repeated), frame_of(cells.strings))


def test_the_same_sample_twice_differs_in_nothing(cells):
    found = mces.compare(dict.fromkeys("AB", cells.strings["NK"]), known=LIBRARY)
    assert not found.to_frame()[["z", "effect"]].to_numpy().any()
    assert "'A' is the same as the others" in found.warnings[0]


def test_alleles_of_the_same_regions_can_differ():
    rng = random.Random(1)
    plain = [random_dna(rng, 200) for _ in range(200)]
    edited = [own[:90] + PLANTED["NK"] + own[100:] for own in plain[:50]] + plain[50:]
    assert leaders(frame_of({"plain": plain, "edited": edited})) == {"edited": "NK_motif"}


def test_samples_with_no_length_in_common_are_cut_to_one():
    rng = random.Random(2)
    short = with_sites(rng, PLANTED["NK"], 200, length=100)
    found = mces.compare({"short": short, "long": with_sites(rng, "", 200, 0, 400)}, known=LIBRARY)
    assert leaders(found.to_frame()) == {"short": "NK_motif"}
    assert "cut to its middle 100 bp" in found.warnings[0]


def test_samples_that_gc_content_tells_apart_get_a_warning():
    rng = random.Random(3)
    samples = {own: with_sites(rng, "", 300, 0, letters=own) for own in ("AACGTT", "ACCGGT")}
    found = mces.compare(samples, known=LIBRARY)
    assert not leaders(found.to_frame()) and "may be missed" in found.warnings[0]


def test_discovered_motifs_join_the_librarys_groups(cells, tmp_path):
    samples = {name: cells.strings[name] for name in ("Mono", "NK")}
    found = mces.compare(samples, known=f"known={PLANTED['NK']}", discover=True, threads=1)
    table = found.to_frame()
    assert leaders(table)["Mono"] == "Mono.motif_1"
    groups = table.groupby("motif").group.first()
    assert groups["NK.motif_1"] == groups["known"] != groups["Mono.motif_1"]
    found.save(tmp_path, report=False)
    assert list(read_meme(tmp_path / "discovered.meme")[1]) == ["Mono.motif_1", "NK.motif_1"]


def test_discovering_nothing_is_no_error(tmp_path):
    rng = random.Random(4)
    samples = {name: with_sites(rng, "", 40, 0) for name in "AB"}
    mces.compare(samples, known=False, discover=True, threads=1).save(tmp_path)
    assert read_table(tmp_path / "compare.tsv") == []
    assert "No motif differs" in (tmp_path / "report.html").read_text()


def test_a_results_motifs_can_be_the_library(planted_files, result, tmp_path):
    result.save(tmp_path, report=False)
    found = frame_of(planted_files, known=tmp_path)
    assert set(found.motif) == {motif.id for motif in result.motifs}
    assert leaders(found) == {"peaks": "motif_1"}


def test_every_runner_and_block_size_gives_the_same_bytes(cells, tmp_path):
    tables = []
    for options in ({"threads": 1}, {"runner": "local", "block_size": "7k", "threads": 2}):
        comparison = mces.compare(cells.files, known=LIBRARY, **options)
        comparison.save(tmp_path, force=True, report=False)
        tables.append(contents(tmp_path)["compare.tsv"])
    assert tables[0] == tables[1]


def test_a_lost_block_is_an_error(cells, monkeypatch):
    run = MachineLauncher.run
    monkeypatch.setattr(MachineLauncher, "run", lambda *given: list(run(*given))[1:])
    with pytest.raises(mces.JobError, match="of the 450 sequences"):
        mces.compare(cells.files, known=LIBRARY, block_size="20k")


@pytest.mark.parametrize("length", [8, 200])
def test_a_few_sequences_or_short_ones_show_nothing(length):
    rng = random.Random(6)
    samples = {"A": [random_dna(rng, length)], "B": [random_dna(rng, length) for _ in range(3)]}
    found = mces.compare(samples, known=LIBRARY, discover=True)
    table = found.to_frame()
    assert np.isfinite(table[["effect", "z"]]).all(axis=None) and (table.qvalue > 0.05).all()
    assert "'A' has only 1 distinct region," in found.warnings[0]


def test_discovery_searches_both_ends_of_a_signed_column(cells, tmp_path):
    table = cells.table(tmp_path / "t.tsv")
    found = frame_of(table, by="log2FC", genome=cells.genome, known=False, discover=True, threads=1)
    z = found.set_index("motif").z
    assert z["log2FC_high.motif_1"] > 5 and z["log2FC_low.motif_1"] < -5
