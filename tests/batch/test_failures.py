"""Bad files, failed jobs and bad options in a batch."""

import pytest

import mces
from tests.support.batch_helpers import NOTHING, PEAKS, PROTEINS, Outcome, touch
from tests.support.helpers import contents, write_fasta


def test_a_bad_file_is_named_once_and_holds_up_no_other(batch):
    bad, _ = batch.add("a.fa", PROTEINS), batch.add("b.fa")
    done = batch.run("--quiet")
    assert (done.status, done.out) == (1, "")
    assert done.err == f"mces: error: {bad}, line 2: 'E' is no DNA letter; is this a protein?\n"
    assert batch.column("state") == {"a.fa": "failed", "b.fa": "done"}
    assert "protein" in batch.column("note")["a.fa"]
    assert batch.run() == NOTHING
    touch(bad)
    assert batch.run() == Outcome(0, "", "", ["a.fa"])
    batch.add("a.fa")
    assert batch.run().status == 0
    assert batch.column("state") == {"a.fa": "done", "b.fa": "done"}


def test_a_bad_control_is_named_with_its_peaks_and_the_earlier_result_stays(batch):
    peaks = batch.add("a.fa")
    batch.run()
    earlier = contents(batch.results / "a_mces")
    control = batch.add("a.control.fa", [])
    assert batch.run().err.startswith(f"mces: error: {peaks}: {control}: there are no sequences")
    assert contents(batch.results / "a_mces") == earlier
    assert batch.column("folder") == {"a.fa": "a_mces"}
    batch.add("a.control.fa")
    assert batch.run().worked_on == ["a.fa"]


def test_a_broken_link_is_named_and_done_once_its_target_is_there(batch, tmp_path):
    (batch.inbox / "a.fa").symlink_to(tmp_path / "target")
    assert "a.fa: No such file" in batch.run().err
    assert batch.run() == NOTHING
    write_fasta(tmp_path / "target", PEAKS)
    assert batch.run().out.startswith("a.fa: ")


@pytest.mark.parametrize(
    "kind", [mces.JobError, mces.OutputError, mces.OptionError, mces.InputError, RuntimeError]
)
def test_a_failure_that_is_not_the_files_is_tried_again_after_new_files(batch, kind):
    def fail():
        raise kind("the cluster is down")

    peaks, _ = batch.add("a.fa"), batch.add("b.fa")
    batch.after_reading(fail)
    done = batch.run()
    assert done.status == 1
    assert done.err.startswith(f"mces: error: {peaks}: ") and "the cluster is down" in done.err
    assert batch.column("state") == {"a.fa": "retry", "b.fa": "done"}
    batch.add("c.fa")
    done = batch.run()
    assert (done.status, done.worked_on) == (0, ["c.fa", "a.fa"])


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--settle -1", 2, "--settle"),
        ("--settle nan", 2, "--settle"),
        ("--length 2", 2, "--length"),
        ("--control missing.fa", 1, "missing.fa"),
    ],
)
def test_a_bad_option_is_refused_before_any_work(batch, options, status, words):
    batch.add("a.fa")
    done = batch.run(*options.split())
    assert done.status == status and words in done.err
    assert not batch.results.exists()


def test_folders_that_cannot_be_used_are_named(batch):
    batch.results.touch()
    assert f"{batch.results}: cannot keep a batch here" in batch.run().err
    batch.inbox.rmdir()
    assert f"{batch.inbox}: cannot list the inbox" in batch.run().err
