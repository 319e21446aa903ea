"""The state that a batch stores between runs."""

import json
import os
import shutil

import pytest

from tests.support.batch_helpers import (
    NOTHING,
    OTHER_PEAKS,
    PROTEINS,
)
from tests.support.helpers import ROOT, contents

STORED_STATE = ROOT / "tests/data/batch-state-1.json"


def test_the_stored_state_of_version_1_opens_and_nothing_finished_is_redone(batch, result):
    batch.state_file.parent.mkdir(parents=True)
    shutil.copy(STORED_STATE, batch.state_file)
    odd = os.fsdecode(b"caf\xe9")
    for name in ("done", odd, "retry", "started"):
        batch.add(f"{name}.fa")
    batch.add("done.control.fa", OTHER_PEAKS), batch.add("failed.fa", PROTEINS)
    for name in ("done", odd, "removed", "started"):
        result.save(batch.results / f"{name}_mces", report=False)
    assert batch.run("--seed", 7).worked_on == ["failed.fa", "retry.fa", "started.fa"]
    states = dict.fromkeys([r"caf\xe9.fa", "done.fa", "retry.fa", "started.fa"], "done")
    assert batch.column("state") == states | {"failed.fa": "failed", "removed.fa": "removed"}
    assert batch.column("first_motif")["removed.fa"] == "GAGCCTGTAATC"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format_version": 1', '"format_version": 2', "upgrade mces"),
        ('"mces-batch"', '"mces-result"', "damaged"),
        ('"inputs": {', '"inputs": ', "damaged"),
        ('"outcome"', '"other"', "'outcome' is missing"),
        ('"done"', '"lost"', "damaged"),
        ('"a_mces"', '"../a_mces"', "damaged"),
        ('"size"', '"other"', "damaged"),
        ('"scratch": []', '"scratch": [3]', "damaged"),
    ],
)
def test_a_newer_or_damaged_state_is_refused_and_nothing_is_lost(batch, old, new, words):
    batch.add("a.fa")
    batch.run()
    batch.state_file.write_text(batch.state_file.read_text().replace(old, new))
    batch.add("b.fa")
    before = contents(batch.results)
    done = batch.run("--force")
    assert (done.status, done.worked_on) == (1, [])
    assert str(batch.state_file) in done.err and words in done.err
    assert contents(batch.results) == before


def test_the_advice_for_a_damaged_state_works(batch):
    batch.add("a.fa")
    batch.run()
    batch.state_file.write_bytes(b"\0\xff")
    assert "delete it and run once with --force" in batch.run().err
    batch.state_file.unlink()
    assert batch.run("--force").worked_on == ["a.fa"]
    assert batch.run() == NOTHING


def test_only_a_folder_named_as_scratch_is_removed_as_scratch(batch):
    peaks = batch.add("a.fa")
    batch.run()
    stored = json.loads(batch.state_file.read_text())
    batch.state_file.write_text(json.dumps(stored | {"scratch": [str(batch.inbox)]}))
    assert batch.run() == NOTHING
    assert peaks.exists()
