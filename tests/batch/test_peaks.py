"""A batch of peak files, with a genome and known motifs."""

import functools
import os
import shutil

import pytest

import mces
from mces.output.report import templating
from tests.support.helpers import read_table


@pytest.fixture
def batch(command, study, tmp_path):
    """The genome lies in the inbox, which also takes the results. Gives the inputs worked on."""
    shutil.copy(study.genome, tmp_path / "genome.fa")
    shutil.copy(study.peaks, tmp_path / "a.bed")

    def run(*options):
        common = "--genome", tmp_path / "genome.fa", "--settle", 0, "--max-motifs", 1
        status, out, error = command("batch", tmp_path, "-o", tmp_path, *common, *options)
        assert (status, error) == (0, "")
        return [line.partition(":")[0] for line in out.decode().splitlines()]

    return run


def test_the_genome_and_the_known_motifs_decide_a_result(
    batch, study_folder, study_result, tmp_path
):
    assert batch("--no-report") == ["a.bed"]
    assert mces.Result.load(tmp_path / "a_mces").motifs == study_result.motifs[:1]
    os.utime(tmp_path / "genome.fa")
    assert batch("--no-report", "--size", 100, "--background", "genome") == []
    with (tmp_path / "genome.fa").open("a") as genome:
        genome.write(">more\nACGT\n")
    assert batch("--no-report") == ["a.bed"]
    known = shutil.copy(study_folder / "motifs.jaspar", tmp_path)
    assert batch("--no-report", "--known", known) == ["a.bed"]
    assert read_table(tmp_path / "a_mces/matches.tsv")[0]["similarity"] == "1.000"
    assert batch("--no-report", "--known", known) == []
    assert not (tmp_path / "index.html").exists()


def test_an_own_control_goes_before_the_background(batch, study, tmp_path):
    shutil.copy(study.peaks, tmp_path / "b.bed")
    (tmp_path / "b.control.txt").write_text("chr1:201-300\nchr2:201-300\n")
    assert batch("--no-report", "--background", "flanks") == ["a.bed", "b.bed"]
    assert [row["control"] for row in read_table(tmp_path / "batch.tsv")] == [
        "flanks",
        "b.control.txt",
    ]


def test_the_index_is_no_input_and_the_users_own_is_kept(batch, study_folder, tmp_path):
    index = tmp_path / "index.html"
    batch = functools.partial(batch, "--known", study_folder / "motifs.homer")
    assert batch() == ["a.bed"]
    assert "like motif_1" in index.read_text()
    written = index.stat().st_mtime_ns
    assert batch() == []
    assert index.stat().st_mtime_ns == written
    index.write_text("mine")
    assert batch() == []
    assert index.read_text() == "mine"


def test_an_idle_batch_renders_no_index_but_mends_one_that_was_changed(
    batch, tmp_path, monkeypatch
):
    index = tmp_path / "index.html"
    batch()
    whole = index.read_text()
    with monkeypatch.context() as patch:
        patch.setattr(templating, "render", pytest.fail)
        assert batch() == []
    index.write_text(whole.replace("a.bed", "b.bed"))
    assert batch() == []
    assert index.read_text() == whole


def test_each_file_of_a_genomes_folder_and_typed_words_decide_a_result(batch, study, tmp_path):
    folder = tmp_path / "parts"
    folder.mkdir()
    for name, bases in study.chromosomes.items():
        (folder / f"{name}.fa").write_text(f">{name}\n{bases}\n")
    (tmp_path / "genome.fa").unlink()
    batch = functools.partial(batch, "--no-report", "--genome", folder)
    assert batch("--known", "TGASTCA") == ["a.bed"]
    (folder / "notes.txt").write_text("no part of it")
    assert batch("--known", "TGASTCA") == []
    assert batch("--known", "CACGTG") == ["a.bed"]
    (folder / "chrM.fa").write_text(">chrM\nACGT\n")
    assert batch("--known", "CACGTG") == ["a.bed"]
