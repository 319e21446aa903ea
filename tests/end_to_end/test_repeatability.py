"""Runner, threads, block size and λ change no byte of the result."""

import pytest

import mces
from mces.core.options import Execution
from mces.runners import machine
from tests.support.helpers import saved_tables


@pytest.fixture(
    scope="module",
    params=[
        "given control",
        "shuffled control",
        pytest.param("as published", marks=pytest.mark.slow),
    ],
)
def baseline(request, planted_files, tmp_path_factory):
    test, control = planted_files
    given = {"test": test, "control": None if request.param == "shuffled control" else control}
    if request.param == "as published":
        given |= {"as_published": True, "min_frequency": 0.02}
    result = mces.discover(**given, runner="inline", threads=1)
    assert result.motifs
    return given, result, saved_tables(result, tmp_path_factory.mktemp("baseline"))


@pytest.mark.parametrize(
    "execution",
    [
        {"runner": "inline", "threads": 3, "block_size": 800, "relaxation": 1},
        {"runner": "local", "threads": 2, "block_size": "7k", "relaxation": 0.05},
    ],
    ids=["inline", "local"],
)
def test_the_same_bytes(baseline, execution, tmp_path, monkeypatch):
    monkeypatch.setattr("mces.workflows.pipeline._FEWEST_BASES_FOR_THREADS", 0)
    given, expected, tables = baseline
    result = mces.discover(**given, **execution)
    assert result.run["runner"] == execution["runner"]
    assert result.run["blocks"] > 2
    assert saved_tables(result, tmp_path) == tables
    assert result == expected


def test_the_seed_changes_the_shuffled_control(planted_files):
    first, second = (mces.discover(planted_files[0], seed=seed) for seed in (1, 2))
    assert list(first.substrings()) != list(second.substrings())


@pytest.mark.parametrize(("letters", "runner"), [(40_000_000, "inline"), (40_000_001, "local")])
def test_auto_leaves_inline_beyond_40_mb(tmp_path, letters, runner):
    launcher = machine.MachineLauncher(Execution(), tmp_path)
    launcher.count = launcher.count._replace(bases=letters)
    assert launcher.runner == runner
