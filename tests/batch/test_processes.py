"""`mces batch` in real processes: overlapping, killed, on a terminal and under cron."""

import contextlib
import os
import pty
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mces
from mces.output.folders import remove_abandoned_drafts, whole_folder
from tests.support.helpers import ROOT, contents, read_table, run_command, write_fasta

PEAKS = ["ACGTTGCATGCCGATA", "TTGACCAGTAGGCATC"]
COMMAND = "batch", "inbox", "-o", "results", "--no-report", "--settle", "0"
# The command, but it stops once at the chosen point, says so, and waits for a line.
PAUSING = """
import pathlib, select, subprocess, sys
from mces import cli
from mces.workflows import steps
from mces.output import folders

def pause_after(owner, name, applies=lambda *_: True):
    real = getattr(owner, name)
    def paused(*arguments):
        value = real(*arguments)
        if applies(*arguments):
            setattr(owner, name, real)
            # Stands for a task that outlives the driver. It ends when the test does.
            task = "import select; p = select.poll(); p.register(0, select.POLLHUP); p.poll()"
            subprocess.Popen([sys.executable, "-c", task], close_fds=False)
            print("paused", flush=True)
            # A signal that comes just before a blocking read would not interrupt it.
            while not select.select([0], [], [], 0.05)[0]:
                pass
        return value
    setattr(owner, name, paused)

match sys.argv[1]:
    case "working":
        pause_after(steps, "mine")
    case "writing":
        pause_after(folders, "_flush", lambda path: path.name == "sites.tsv")
    case "between renames":
        folders.ctypes.CDLL = lambda _: None
        pause_after(pathlib.Path, "rename")
    case "replaced":
        pause_after(folders, "_exchange")
sys.exit(cli.main(sys.argv[2:]))
"""


@pytest.fixture(autouse=True)
def place(tmp_path, monkeypatch):
    for name in ("inbox", "scratch"):
        (tmp_path / name).mkdir()
    write_fasta(tmp_path / "inbox/a.fa", PEAKS)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    monkeypatch.chdir(tmp_path)


@contextlib.contextmanager
def paused_at(point, *options):
    command = [sys.executable, "-c", PAUSING, point, *COMMAND, *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:
        try:
            assert run.stdout.readline() == "paused\n"
            yield run
        finally:
            run.kill()


def batch(*options):
    done = run_command(*COMMAND, *options, cwd=".")
    assert (done.returncode, done.stderr) == (0, "")
    return names_in(done.stdout)


def names_in(output):
    return [line.partition(":")[0] for line in output.splitlines()]


def states():
    return {row["input"]: row["state"] for row in read_table(Path("results/batch.tsv"))}


def litter():
    return [*Path("scratch").iterdir(), *Path("results").glob(".mces-draft-*")]


def test_an_overlapping_run_leaves_quietly_and_the_first_does_what_came_meanwhile():
    with paused_at("writing") as first:
        assert states() == {"a.fa": "running"}
        write_fasta(Path("inbox/b.fa"), PEAKS)
        before = contents(Path("results"))
        assert batch() == []
        assert contents(Path("results")) == before
        assert names_in(first.communicate("\n")[0]) == ["a.fa", "b.fa"]
        assert first.returncode == 0
    assert states() == {"a.fa": "done", "b.fa": "done"}
    assert not litter()


@pytest.mark.parametrize("point", ["working", "writing", "replaced"])
def test_after_a_kill_the_result_is_whole_and_the_next_run_carries_on(point):
    batch()
    earlier = contents(Path("results/a_mces"))
    with paused_at(point, "--seed", "2") as run:
        run.kill()
        run.wait()
        assert litter()
        found = contents(Path("results/a_mces"))
        assert found.keys() == earlier.keys()
        assert (found == earlier) == (point != "replaced")
        write_fasta(Path("inbox/b.fa"), PEAKS)
        # With the first options again, which the folder may no longer match.
        assert batch() == ["b.fa", "a.fa"]
    assert mces.Result.load("results/a_mces").parameters["seed"] == 1
    assert states() == {"a.fa": "done", "b.fa": "done"}
    assert not litter()


def test_where_folders_cannot_be_swapped_a_kill_does_not_lose_the_earlier_result():
    batch()
    earlier = contents(Path("results/a_mces"))
    with paused_at("between renames", "--seed", "2"):
        assert not Path("results/a_mces").exists()
    Path("inbox/a.fa").unlink()
    assert batch() == []
    assert contents(Path("results/a_mces")) == earlier
    assert not litter()


def test_sigterm_clears_up_and_leaves_the_file_queued():
    with paused_at("working") as run:
        run.terminate()
        assert run.wait(60) == 128 + signal.SIGTERM
    assert states() == {"a.fa": "queued"}
    assert not litter()


def test_the_draft_of_a_living_writer_is_left_alone():
    with whole_folder(Path("results/other"), False) as draft:
        (draft / "file").write_text("kept")
        remove_abandoned_drafts(Path("results"))
    assert contents(Path("results")) == {"other/file": b"kept"}


def test_a_run_with_nothing_new_imports_no_heavy_library():
    batch()
    done = run_command(*COMMAND, cwd=".", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "mces.batch.schedule" in imported
    assert not imported & {"numpy", "mrjob", "jinja2"}


def test_on_a_terminal_the_user_learns_why_a_file_waits():
    screen, terminal = pty.openpty()
    with os.fdopen(screen, "rb", 0) as shown, os.fdopen(terminal, "wb") as stderr:
        command = [sys.executable, "-m", "mces", *COMMAND, "--settle", "3600"]
        subprocess.run(command, stderr=stderr, check=True)
        stderr.write(b"end\n")  # so that the read cannot wait for ever
        stderr.flush()
        assert shown.readline().startswith(b"a.fa: waits for a later run")


def test_the_crontab_line_works_in_a_bare_environment(planted_files, result, tmp_path):
    lines = (ROOT / "configs/crontab").read_text().splitlines()
    (line,) = [line for line in lines if line and not line.startswith("#")]
    command = line.split(maxsplit=5)[5]
    assert "%" not in command  # cron would take it for a line end
    home = tmp_path / "a home"
    for folder in ("mces", "peaks/inbox"):
        (home / folder).mkdir(parents=True)
    (home / "mces/.venv").symlink_to(sys.prefix)
    shutil.copy(planted_files[0], home / "peaks/inbox/oct4.fa")
    shutil.copy(planted_files[1], home / "peaks/inbox/oct4.control.fa")

    def as_cron(command):
        bare = ["env", "-i", f"HOME={home}", "PATH=/usr/bin:/bin", "/bin/sh", "-c", command]
        return subprocess.run(
            bare, cwd=home, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
        )

    # The local runner starts tasks, which have to find mces without a PATH too.
    done = as_cron(f"{command} --settle 0 --runner local")
    assert done.returncode == 0, done.stderr
    assert names_in(done.stdout) == ["oct4.fa"]
    assert mces.Result.load(home / "peaks/results/oct4_mces").motifs == result.motifs
    assert (home / "peaks/results/oct4_mces/logos/motif_1.png").is_file()
    done = as_cron(command)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
