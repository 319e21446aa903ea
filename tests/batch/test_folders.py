"""The names of a batch's folders and rows, and the files that it must not replace."""

import os
import shutil

import pytest

import mces
from tests.support.batch_helpers import NOTHING, OTHER_PEAKS


def test_a_result_of_someone_else_needs_force_and_other_files_are_never_lost(batch, result):
    result.save(batch.results / "a_mces", report=False)
    batch.add("a.fa")
    for _ in range(2):
        assert "--force" in batch.run().err
        assert mces.Result.load(batch.results / "a_mces") == result
    assert batch.run("--force").worked_on == ["a.fa"]
    (batch.results / "a_mces/notes.txt").write_text("mine")
    batch.add("a.fa", OTHER_PEAKS)
    assert "notes.txt" in batch.run("--force").err
    assert (batch.results / "a_mces/notes.txt").read_text() == "mine"


@pytest.mark.parametrize("place", [".", "results"])
def test_the_results_may_lie_in_the_inbox(batch, place):
    batch.results = batch.inbox / place
    batch.add("a.fa"), batch.add("a_mces")
    done = batch.run()
    assert (done.status, done.worked_on) == (0, ["a.fa", "a_mces"])
    assert batch.run() == NOTHING
    assert batch.column("state") == {"a.fa": "done", "a_mces": "done"}


def test_an_input_in_the_place_of_the_table_is_not_overwritten(batch):
    batch.results = batch.inbox
    namesake, _ = batch.add("batch.tsv"), batch.add("a.fa")
    before = namesake.read_bytes()
    done = batch.run()
    assert (done.status, done.worked_on) == (1, ["a.fa"])
    assert "batch.tsv: this is not the batch's table" in done.err
    assert namesake.read_bytes() == before


def test_any_name_works_and_stays_one_cell_of_text(batch):
    cells = {
        'it\'s a "peak" $file.fa': 'it\'s a "peak" $file.fa',
        '"quoted".fa': '\'"quoted".fa',
        "пики 峰.fa": "пики 峰.fa",
        "tab\tand\nline.fa": r"tab\tand\nline.fa",
        os.fsdecode(b"caf\xe9.fa"): r"caf\xe9.fa",
        r"caf\xe9.fa": r"caf\\xe9.fa",
        "-o.fa": "'-o.fa",
        "=1+1.fa": "'=1+1.fa",
        "batch.tsv": "batch.tsv",
        "state.json": "state.json",
        "峰" * 84 + ".fa": "峰" * 84 + ".fa",
    }
    for name in cells:
        batch.add(name)
    done = batch.run()
    assert (done.status, done.err, len(done.out.splitlines())) == (0, "", len(cells))
    assert batch.column("state") == dict.fromkeys(cells.values(), "done")
    assert batch.column("folder")["'=1+1.fa"] == "'=1+1_mces"
    assert {batch.inputs_of(folder)[0] for folder in batch.results.glob("*_mces")} == set(cells)
    assert batch.run() == NOTHING


def test_the_folders_can_move_but_two_inboxes_cannot_share_results(batch, tmp_path):
    batch.add("a.fa")
    batch.run()
    batch.inbox = batch.inbox.rename(tmp_path / "moved")
    assert batch.run() == NOTHING
    batch.inbox = shutil.copytree(batch.inbox, tmp_path / "second")
    done = batch.run()
    assert done.status == 2
    assert f"holds the results of {tmp_path / 'moved'}" in done.err
    assert batch.run("--force") == batch.run() == NOTHING
