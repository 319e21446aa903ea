"""MCES_SIMD chooses the vector path, which changes no byte of a result."""

import json
import os
import subprocess
import sys

import pytest

from mces import _native
from mces.errors import OptionError
from mces.kernels.simd import AVX2, PORTABLE, SSE4, choose_path, forced_path_setting


def run(simd, *arguments):
    command = [sys.executable, "-m", "mces", "run", *map(str, arguments), "--no-report"]
    environment = os.environ | {"MCES_SIMD": simd}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_the_baseline_gives_the_same_files(planted_files, tmp_path):
    files = {}
    for simd in ("", "baseline"):
        folder = tmp_path / f"on-{simd}"
        assert run(simd, *planted_files, "-o", folder, "--threads", 1).returncode == 0
        files[simd] = {path.name: path.read_bytes() for path in folder.iterdir()}
        described = json.loads(files[simd].pop("result.json"))
        best = "avx2" if _native.best_path() == AVX2 else "baseline"
        assert described.pop("run")["simd"] == (simd or best)
        assert described["motifs"]
        files[simd]["result.json"] = described
    assert files[""] == files["baseline"]


def test_an_unknown_path_is_an_error_without_a_traceback(planted_files, tmp_path):
    done = run("avx1024", *planted_files, "-o", tmp_path / "out")
    assert done.returncode == 2
    assert done.stderr == "mces: error: MCES_SIMD must be auto, avx2 or baseline, not 'avx1024'\n"


def test_the_choice_on_each_kind_of_processor():
    kinds = PORTABLE, SSE4, AVX2
    assert [choose_path("auto", best) for best in kinds] == [PORTABLE, SSE4, AVX2]
    assert [choose_path(" Baseline", best) for best in kinds] == [PORTABLE, SSE4, SSE4]
    with pytest.raises(OptionError, match="lacks"):
        choose_path("avx2", SSE4)


@pytest.mark.parametrize(("value", "passed_on"), [("baseline", True), ("avx2", False), ("", False)])
def test_tasks_follow_only_the_baseline(monkeypatch, value, passed_on):
    monkeypatch.setenv("MCES_SIMD", value)
    assert forced_path_setting() == ({"MCES_SIMD": "baseline"} if passed_on else {})
