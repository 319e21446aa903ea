"""A result's folder appears whole or not at all, and replaces nothing but a result."""

import pytest

from mces import OutputError
from mces.output import folders
from mces.output.folders import check_destination, whole_folder
from tests.support.helpers import contents, run_command


@pytest.fixture
def earlier(result, tmp_path):
    result.save(tmp_path / "out", report=False)
    return tmp_path / "out"


@pytest.mark.parametrize("name", ["out", "new"])
def test_an_interrupted_save_changes_nothing(earlier, tmp_path, name):
    before = contents(tmp_path)
    with pytest.raises(KeyboardInterrupt), whole_folder(tmp_path / name, True) as draft:
        (draft / "motifs.tsv").write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == before
    assert list(tmp_path.iterdir()) == [earlier]


@pytest.mark.parametrize("can_exchange", [True, False])
def test_force_replaces_the_whole_folder(earlier, tmp_path, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(folders.ctypes, "CDLL", lambda _: None)
    (earlier / ".DS_Store").touch()
    with whole_folder(earlier, True) as draft:
        (draft / "only").write_text("new")
    assert contents(tmp_path) == {"out/only": b"new"}


def test_a_file_that_arrives_during_the_work_is_kept(earlier):
    with pytest.raises(OutputError, match="notes"), whole_folder(earlier, True):
        (earlier / "notes").write_text("mine")
    assert (earlier / "notes").read_text() == "mine"


@pytest.mark.parametrize("name", ["result.json", "motifs.tsv"])
def test_files_that_only_share_a_name_are_no_result(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(OutputError, match="no part of a result"):
        check_destination(tmp_path, True)


def test_a_simulation_does_not_replace_a_result(earlier, tmp_path):
    before = contents(earlier)
    assert run_command("simulate", "-o", earlier, "--force", cwd=tmp_path).returncode == 1
    assert contents(earlier) == before


@pytest.mark.parametrize(("name", "message"), [("file", "is a file"), ("file/a", "cannot write")])
def test_a_file_is_no_destination(tmp_path, name, message):
    (tmp_path / "file").touch()
    with pytest.raises(OutputError, match=message):
        check_destination(tmp_path / name, True)


def test_the_current_folder_is_no_destination(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(OutputError, match="current folder"):
        check_destination(tmp_path, True)


def test_missing_parents_are_made(result, tmp_path):
    result.save(tmp_path / "a/b c", report=False)
    assert (tmp_path / "a/b c/result.json").is_file()
