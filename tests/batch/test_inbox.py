"""Which files of the inbox are inputs and controls, and when they are ready."""

import os
import time

import pytest

from mces.batch import fingerprints
from tests.support.batch_helpers import NOTHING, OTHER_PEAKS, PEAKS, Outcome, touch
from tests.support.helpers import contents


def test_a_control_that_comes_changes_or_goes_redoes_the_result(batch):
    batch.add("a.fa"), batch.add("b.fa")
    batch.run()
    control = batch.add("a.control.fa")
    assert batch.run().worked_on == ["a.fa"]
    assert batch.inputs_of("a_mces") == ["a.fa", "a.control.fa"]
    batch.add("a.control.fa", OTHER_PEAKS)
    assert batch.run().worked_on == ["a.fa"]
    control.unlink()
    assert batch.run().worked_on == ["a.fa"]
    assert batch.inputs_of("a_mces") == ["a.fa", None]


def test_a_common_control_serves_peaks_without_their_own_and_is_no_input(batch):
    batch.add("a.fa"), batch.add("b.fa"), batch.add("b.control.fa")
    common = batch.add("input.fa", OTHER_PEAKS)
    assert batch.run("--control", common).worked_on == ["a.fa", "b.fa"]
    assert batch.inputs_of("a_mces") == ["a.fa", "input.fa"]
    assert batch.inputs_of("b_mces") == ["b.fa", "b.control.fa"]
    assert batch.column("control") == {"a.fa": "input.fa", "b.fa": "b.control.fa"}
    batch.add("input.fa")
    assert batch.run("--control", common).worked_on == ["a.fa"]


def test_a_control_without_peaks_is_only_listed(batch):
    batch.add("a.control.fa")
    assert batch.run() == NOTHING
    assert batch.column("state") == {"a.control.fa": "unused"}


def test_files_of_one_short_name_keep_their_own_folders_and_controls(batch):
    batch.add("a.fa.gz"), batch.add("a.control.fa.gz")
    batch.run()
    batch.add("a.fa"), batch.add("a.control.fa"), batch.add("A.fa")
    assert batch.run().worked_on == ["A.fa", "a.fa"]
    folders = {"a.fa.gz": "a_mces", "A.fa": "A.fa_mces", "a.fa": "a.fa.2_mces"}
    assert batch.column("folder") == folders
    assert batch.inputs_of("a_mces") == ["a.fa.gz", "a.control.fa.gz"]
    assert batch.inputs_of("a.fa.2_mces") == ["a.fa", "a.control.fa"]


def test_no_choice_is_made_between_two_equally_likely_controls(batch):
    batch.add("a.fa"), batch.add("a.control.fa.gz")
    rival = batch.add("a.control.fa.xz")
    done = batch.run()
    assert (done.status, done.worked_on) == (1, [])
    assert "a.control.fa.gz and a.control.fa.xz" in done.err
    assert batch.run() == NOTHING
    rival.unlink()
    assert batch.run().worked_on == ["a.fa"]


def test_a_fresh_file_or_control_waits_even_with_an_old_mtime(batch, monkeypatch):
    os.utime(batch.add("a.fa"), (0, 0))  # as cp -p leaves it
    assert batch.run("--settle", 3600) == NOTHING
    assert batch.column("state") == {"a.fa": "waiting"}
    later = time.time_ns() + 7200 * 10**9
    monkeypatch.setattr(fingerprints.time, "time_ns", lambda: later)
    control = batch.add("a.control.fa")
    os.utime(control, ns=(later, later))
    assert batch.run("--settle", 3600) == NOTHING
    os.utime(control, ns=(later, later + 10**15))  # from a machine with a wrong clock
    assert batch.run("--settle", 3600).worked_on == ["a.fa"]


def test_hidden_partial_and_special_files_are_no_inputs(batch):
    names = ".a.fa.Xy12zQ", "a.fa.part", "a.fa.crdownload", "a.fa~", "a.fa.fai", "Thumbs.db"
    for name in names:
        batch.add(name)
    (batch.inbox / "older").mkdir()
    batch.add("older/a.fa")
    os.mkfifo(batch.inbox / "pipe.fa")
    assert batch.run() == NOTHING
    assert batch.column("state") == {}


@pytest.mark.parametrize("name", ["a.fa", "a.control.fa"])
@pytest.mark.parametrize("first_part", [OTHER_PEAKS, []])
def test_a_file_that_grows_while_it_is_read_waits(batch, name, first_part):
    batch.add("a.fa"), batch.add("a.control.fa")
    batch.run()
    earlier = contents(batch.results / "a_mces")
    batch.add(name, first_part)
    batch.after_reading(lambda: batch.add(name, OTHER_PEAKS + PEAKS))
    assert batch.run() == Outcome(0, "", "", ["a.fa"])
    assert batch.column("state") == {"a.fa": "waiting"}
    assert contents(batch.results / "a_mces") == earlier
    assert batch.run().worked_on == ["a.fa"]
    assert batch.column("state") == {"a.fa": "done"}


def test_a_touch_during_the_work_does_not_waste_it(batch):
    peaks = batch.add("a.fa")
    batch.after_reading(lambda: touch(peaks))
    assert batch.run().out.startswith("a.fa: ")
    assert batch.column("state") == {"a.fa": "done"}
    assert batch.run() == NOTHING
