"""What a batch does, redoes and leaves alone."""

import os
import shutil

import pytest

import mces
from mces import cli
from mces.batch import schedule
from tests.support.batch_helpers import NOTHING, OTHER_PEAKS, PROTEINS, stamps, touch
from tests.support.helpers import TABLES, contents, saved_tables


def test_each_file_gets_the_folder_of_a_run_and_a_row(batch, planted_files, result, tmp_path):
    shutil.copy(planted_files[0], batch.inbox / "oct4.fa")
    shutil.copy(planted_files[1], batch.inbox / "oct4.control.fa")
    batch.add("few.fa")
    before = stamps(batch.inbox)
    done = batch.run()
    assert (done.status, done.err) == (0, "")
    few, oct4 = done.out.splitlines()
    assert few.startswith("few.fa: no significant motif") and "too few" in few
    assert oct4.startswith(f"oct4.fa: {result.motifs[0].consensus}") and "oct4_mces" in oct4
    found = contents(batch.results / "oct4_mces")
    assert {name: found[name] for name in TABLES} == saved_tables(result, tmp_path / "expected")
    assert batch.column("state") == {"few.fa": "done", "oct4.fa": "done"}
    assert batch.column("first_motif") == {"few.fa": "none", "oct4.fa": result.motifs[0].consensus}
    assert batch.column("control") == {"few.fa": "shuffled", "oct4.fa": "oct4.control.fa"}
    assert stamps(batch.inbox) == before


def test_with_nothing_new_nothing_is_read_written_or_printed(batch, monkeypatch):
    batch.add("a.fa"), batch.add("a.control.fa"), batch.add("bad.fa", PROTEINS)
    batch.run()
    before = stamps(batch.results)
    monkeypatch.setattr(schedule, "checksum", pytest.fail)
    assert batch.run() == NOTHING
    assert stamps(batch.results) == before


def test_a_touched_file_is_read_once_and_not_redone(batch, monkeypatch):
    peaks = batch.add("a.fa")
    batch.run()
    touch(peaks)
    assert batch.run() == NOTHING
    monkeypatch.setattr(schedule, "checksum", pytest.fail)
    assert batch.run() == NOTHING


def test_a_change_is_seen_even_with_the_same_size_and_mtime(batch):
    peaks, _ = batch.add("a.fa"), batch.add("b.fa")
    batch.run()
    status = peaks.stat()
    batch.add("a.fa", OTHER_PEAKS)
    os.utime(peaks, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert batch.run().worked_on == ["a.fa"]


def test_only_options_that_change_the_result_redo_it(batch):
    batch.add("a.fa")
    batch.run()
    running = "--runner local --threads 3 --block-size 1k --relaxation 0.5 --force"
    assert batch.run(*running.split()) == NOTHING
    assert batch.run("--seed", 1, "--strand", "both", "--max-evalue", 0.05) == NOTHING
    assert batch.run("--seed", 2).worked_on == ["a.fa"]
    assert mces.Result.load(batch.results / "a_mces").parameters["seed"] == 2
    assert batch.run("--seed", 2) == NOTHING
    assert (
        cli.main(["batch", str(batch.inbox), f"-o{batch.results}", "--seed=2", "--settle=0"]) == 0
    )
    assert (batch.results / "a_mces/logos").is_dir()


def test_a_deleted_result_is_made_again_and_a_removed_input_keeps_its_result(batch):
    _, removed, bad = batch.add("a.fa"), batch.add("b.fa"), batch.add("c.fa", PROTEINS)
    batch.run()
    shutil.rmtree(batch.results / "a_mces")
    removed.unlink(), bad.unlink()
    assert batch.run().worked_on == ["a.fa"]
    assert batch.column("state") == {"a.fa": "done", "b.fa": "removed"}
    batch.add("b.fa")
    assert batch.run() == NOTHING
    removed.unlink()
    shutil.rmtree(batch.results / "b_mces")
    (batch.results / "batch.tsv").unlink()
    assert batch.run() == NOTHING
    assert batch.column("state") == {"a.fa": "done"}
