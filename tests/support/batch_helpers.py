"""An inbox on which `mces batch` runs in this process."""

import os
from dataclasses import dataclass
from pathlib import Path

import mces
from mces import cli
from mces.batch import fingerprints
from tests.support.helpers import read_table, write_fasta

PEAKS = ["ACGTTGCATGCCGATA", "TTGACCAGTAGGCATC"]
OTHER_PEAKS = ["GGGTTGCATGCCGATA", "TTGACCAGTAGGCCCC"]  # of the same size
PROTEINS = ["MEEPQ"]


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


def stamps(folder):
    return {path: fingerprints.Stamp.of(path) for path in [folder, *folder.rglob("*")]}


def touch(path):
    os.utime(path, ns=(0, path.stat().st_mtime_ns - 10**9))
