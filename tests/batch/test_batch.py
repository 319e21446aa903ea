"""What `mces batch` does, redoes and leaves alone. The command runs in this process."""

import json
import logging
import os
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

import mces
from mces import cli
from mces.batch import fingerprints, schedule
from tests.support.helpers import ROOT, TABLES, contents, read_table, saved_tables, write_fasta

PEAKS = ["ACGTTGCATGCCGATA", "TTGACCAGTAGGCATC"]
OTHER_PEAKS = ["GGGTTGCATGCCGATA", "TTGACCAGTAGGCCCC"]  # of the same size
PROTEINS = ["MEEPQ"]
STORED_STATE = ROOT / "tests/data/batch-state-1.json"


@dataclass
class Outcome:
    status: int
    out: str
    err: str
    worked_on: list[str]


NOTHING = Outcome(0, "", "", [])


class Batch:
    """An inbox and its results. `discover` is what the command calls for each input."""

    def __init__(self, folder, capsys, monkeypatch):
        self.inbox, self.results = folder / "in box", folder / "results"
        self.inbox.mkdir()
        self.discover = mces.discover
        self._capsys, self._worked_on = capsys, []
        monkeypatch.setattr(mces, "discover", self._spy)
        monkeypatch.setattr(cli, "_prepare_process", lambda _: None)

    def _spy(self, test, control, **keywords):
        self._worked_on.append(test.name)
        return self.discover(test, control, **keywords)

    def add(self, name, strings=PEAKS):
        return write_fasta(self.inbox / name, strings)

    def run(self, *options):
        self._worked_on = []
        arguments = "batch", self.inbox, "-o", self.results, "--no-report", "--settle", 0, *options
        status = cli.main(list(map(str, arguments)))
        return Outcome(status, *self._capsys.readouterr(), self._worked_on)

    def column(self, name):
        return {row["input"]: row[name] for row in read_table(self.results / "batch.tsv")}

    def inputs_of(self, folder):
        inputs = mces.Result.load(self.results / folder).inputs.values()
        return [used and Path(used["name"]).name for used in inputs]

    def after_reading(self, action):
        """Has the next discovery end with that action, before it returns or raises."""
        real = self.discover

        def discover(*sets, **keywords):
            self.discover = real
            try:
                return real(*sets, **keywords)
            finally:
                action()

        self.discover = discover

    @property
    def state_file(self):
        return self.results / ".mces-batch/state.json"


@pytest.fixture
def batch(tmp_path, capsys, monkeypatch):
    logger = logging.getLogger("mces")
    level = logger.level
    yield Batch(tmp_path, capsys, monkeypatch)
    logger.setLevel(level)


def stamps(folder):
    return {path: fingerprints.Stamp.of(path) for path in [folder, *folder.rglob("*")]}


def touch(path):
    os.utime(path, ns=(0, path.stat().st_mtime_ns - 10**9))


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
