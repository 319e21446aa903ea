"""Programs and files of release 0.1.0 keep working. It wrote `tests/data/release-0.1.0`."""

import functools
import inspect
import io
import json
import pickle
import shutil

import pytest

import mces
from mces import cli
from tests.support.helpers import ROOT, contents, read_table, write_fasta

RELEASE = ROOT / "tests/data/release-0.1.0"
SURFACE = json.loads((RELEASE / "surface.json").read_text())


def test_every_name_and_member_is_there():
    assert set(SURFACE["names"]) <= set(mces.__all__)
    for name, members in SURFACE["members"].items():
        owner = getattr(mces, name)
        assert set(members) <= {*dir(owner), *getattr(owner, "__dataclass_fields__", ())}


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_every_call_keeps_its_parameters_and_needs_no_more(name):
    now = inspect.signature(functools.reduce(getattr, name.split("."), mces)).parameters
    for position, (keyword, kind, default) in enumerate(SURFACE["calls"][name]):
        assert now[keyword].kind.name == kind
        assert kind == "KEYWORD_ONLY" or list(now).index(keyword) == position
        assert default in (None, repr(now[keyword].default))
    added = set(now) - {keyword for keyword, *_ in SURFACE["calls"][name]}
    assert all(now[keyword].default is not inspect.Parameter.empty for keyword in added)


@pytest.mark.parametrize("name", SURFACE["flags"])
def test_every_flag_and_choice_is_there(name):
    parser = cli._parser()._subparsers._group_actions[0].choices[name]
    now = {flag: action.choices for action in parser._actions for flag in action.option_strings}
    for flag, choices in SURFACE["flags"][name].items():
        assert now[flag] is None or set(choices) <= set(now[flag])


def test_new_results_have_the_old_files_keys_and_leading_columns(tmp_path):
    result = mces.discover(RELEASE / "batch/inbox/peaks.fa")
    result.save(tmp_path / "result", report=False)
    mces.pms(RELEASE / "few.fa", 7, 1).save(tmp_path / "search", report=False)
    for old in [*RELEASE.glob("result/*"), *RELEASE.glob("search/*")]:
        new = tmp_path / old.relative_to(RELEASE)
        if old.suffix == ".tsv":
            before, after = (file.read_text().splitlines()[0] + "\t" for file in (old, new))
            assert after.startswith(before)
        elif old.suffix == ".json":
            assert json.loads(old.read_text()).keys() <= json.loads(new.read_text()).keys()
        assert new.is_file()
    columns = SURFACE["columns"]["to_frame"]
    assert list(result.to_frame().columns[: len(columns)]) == columns


def assert_saved_whole(result, old, new):
    """Tables may have gained columns, and result.json keys."""
    result.save(new)
    stored, again = (json.loads((folder / "result.json").read_text()) for folder in (old, new))
    for name in stored.pop("files"):
        pairs = zip(*((f / name).read_text().splitlines() for f in (old, new)), strict=True)
        assert all(f"{after}\t".startswith(f"{before}\t") for before, after in pairs)
    for before, after in zip(stored.pop("motifs"), again["motifs"], strict=True):
        assert before.items() <= after.items()
    assert stored.items() <= again.items()
    assert result.motifs[0].consensus in (new / "report.html").read_text()


@pytest.mark.parametrize("folder", [RELEASE / "result", ROOT / "tests/data/result-1"])
def test_a_stored_result_opens_whole_and_scans(folder, command, tmp_path):
    loaded = mces.Result.load(folder)
    assert_saved_whole(loaded, folder, tmp_path / "again")
    site = next(loaded.sites()).site
    sequences = write_fasta(tmp_path / "a.fa", [f"TT{site}"])
    assert b"motif_1\ts1\t1\t2\t12\t+" in command("scan", folder, sequences)[1]


def test_a_pickled_result_opens_whole(tmp_path):
    result = pickle.loads((RELEASE / "result.pickle").read_bytes())
    assert result == mces.Result.load(RELEASE / "result")
    assert len(result.to_frame()) == 1
    assert "<svg" in result._repr_html_()
    assert_saved_whole(result, RELEASE / "result", tmp_path / "again")


def test_pickled_matches_open_whole_and_replace_a_stored_search(tmp_path):
    matches = pickle.loads((RELEASE / "matches.pickle").read_bytes())
    matches.write(table := io.BytesIO())
    assert table.getvalue() == (RELEASE / "search/motifs.tsv").read_bytes()
    folder = shutil.copytree(RELEASE / "search", tmp_path / "search")
    matches.save(folder, force=True, report=False)
    assert contents(folder) | {"search.json": b""} == contents(RELEASE / "search") | {
        "search.json": b""
    }


def test_a_stored_batch_redoes_nothing(command, tmp_path):
    batch = shutil.copytree(RELEASE / "batch", tmp_path / "batch")
    results = batch / "results"
    assert command("batch", batch / "inbox", "-o", results, "--settle", 0, "--no-report")[0] == 0
    assert contents(results / "peaks_mces") == contents(RELEASE / "batch/results/peaks_mces")
    (before,), (after,) = (read_table(f / "results/batch.tsv") for f in (RELEASE / "batch", batch))
    assert list(after.items())[: len(before)] == list(before.items())
