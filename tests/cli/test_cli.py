"""`mces run`, in a process of its own."""

import json
import os

import pytest

import mces
from tests.support.helpers import TABLES, contents, run_command, saved_tables, write_fasta


def assert_refused(done, status, *words):
    assert (done.returncode, done.stdout) == (status, "")
    # One line: no traceback, and no progress, since the work has not begun.
    assert len(done.stderr.splitlines()) == 1
    assert all(word in done.stderr for word in ("mces: error: ", *words))


def test_a_run_prints_the_motifs_and_names_its_folder_after_the_input(
    planted_files, result, tmp_path
):
    scratch = tmp_path / "scratch space"
    scratch.mkdir()
    done = run_command("run", *planted_files, cwd=tmp_path, env=os.environ | {"TMPDIR": scratch})
    assert done.returncode == 0, done.stderr
    assert result.motifs[0].consensus in done.stdout
    assert "peaks_mces" in done.stdout
    assert {*TABLES, "result.json", "logos/motif_1.png"} <= set(contents(tmp_path / "peaks_mces"))
    assert mces.Result.load(tmp_path / "peaks_mces") == result
    assert not list(scratch.iterdir())


def test_the_run_module_is_the_same_command_and_force_replaces(planted_files, result, tmp_path):
    expected = saved_tables(result, tmp_path / "out")
    (tmp_path / "out/sites.tsv").write_text("stale")
    options = "--runner", "inline", "-o", "out", "--force", "--no-report", "--quiet"
    done = run_command(*options, *planted_files, cwd=tmp_path, module="mces.run")
    assert (done.returncode, done.stderr) == (0, "")
    found = contents(tmp_path / "out")
    assert json.loads(found.pop("result.json"))["run"]["runner"] == "inline"
    assert found.pop("pairs.tsv").startswith(b"first\tsecond")
    assert found == expected
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_the_folder_is_checked_before_the_work(planted_files, result, tmp_path):
    result.save(tmp_path / "out", report=False)
    command = "run", *planted_files, "-o", "out"
    assert_refused(run_command(*command, cwd=tmp_path), 1, "out", "--force")
    (tmp_path / "out/notes.txt").write_text("mine")
    before = contents(tmp_path)
    assert_refused(run_command(*command, "--force", cwd=tmp_path), 1, "notes.txt")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "options",
    [
        "--threads 0",
        "--length 2",
        "--length six",
        "--block-size big",
        "--min-frequency 1.5",
        "--min-growth nan",
        "--relaxation 0",
        "--min-length 9 --max-length 8",
        "--max-length 33",
        "--max-motifs 0",
        "--seed -1",
        "--strand reverse",
        "--unheard-of",
    ],
)
def test_an_impossible_option_is_named(planted_files, tmp_path, options):
    done = run_command("run", *planted_files, *options.split(), cwd=tmp_path)
    assert_refused(done, 2, options.split()[0])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["missing.fa", "folder", "protein.fa"])
def test_an_unreadable_file_is_named(planted_files, tmp_path, name):
    (tmp_path / "folder").mkdir()
    write_fasta(tmp_path / "protein.fa", ["MEEPQ"])
    done = run_command("run", planted_files[0], name, "-o", "out", "--quiet", cwd=tmp_path)
    assert_refused(done, 1, name)
    assert not (tmp_path / "out").exists()


def test_debug_shows_the_traceback(tmp_path):
    done = run_command("run", "missing.fa", "--debug", cwd=tmp_path)
    assert done.returncode == 1
    assert "Traceback" in done.stderr


def test_finding_nothing_is_no_error(tmp_path):
    write_fasta(tmp_path / "few.fa", ["ACGTTGCATGCCGATA", "TTGACCAGTAGGCATC"])
    done = run_command("run", "few.fa", "--no-report", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "No significant motif" in done.stdout
    assert "too few" in done.stderr
    files = contents(tmp_path / "few_mces")
    assert files["motifs.meme"].startswith(b"MEME version 4")
    assert files["motifs.tsv"].count(b"\n") == files["sites.tsv"].count(b"\n") == 1


def test_version_and_a_missing_command(tmp_path):
    assert run_command("--version", cwd=tmp_path).stdout == f"mces {mces.__version__}\n"
    assert_refused(run_command(cwd=tmp_path), 2, "COMMAND")
