"""Logos, whichever process draws them, and what a run does not import."""

import re
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from mces.core.logo_figures import logo_figure
from mces.output.report import drawings, logos
from tests.support.helpers import contents

MATRICES = {
    "sharp": np.array([[1, 0, 0, 0], [0, 0.5, 0, 0.5]]),
    "flat": np.full((3, 4), 0.25),
    "wide": np.random.default_rng(0).dirichlet([0.3] * 4, 11),
}


def test_letters_are_as_tall_as_their_bits():
    boxes = [
        patch.get_path().get_extents() for patch in logo_figure(MATRICES["sharp"]).axes[0].patches
    ]
    found = sorted((round((box.x0 + box.x1) / 2), box.y0, box.y1) for box in boxes)
    assert np.array(found) == pytest.approx(np.array([(1, 0, 2), (2, 0, 0.5), (2, 0.5, 1)]))


@pytest.mark.parametrize("is_killed", [False, True])
def test_other_processes_draw_the_same_bytes(tmp_path, monkeypatch, is_killed):
    logos.draw_logos(MATRICES, tmp_path / "here")
    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "logomaker")
        with logos.drawing_ahead(2):
            painters = logos._painters.get()
            if is_killed:
                painters._process.kill()
            logos.expect_logos([MATRICES["wide"]])
            logos.draw_logos(MATRICES, tmp_path / "there")
            assert (painters.order(MATRICES["flat"], "ACGT").result() is None) == is_killed
    assert painters._process.returncode == (-9 if is_killed else 0)
    assert contents(tmp_path / "here") == contents(tmp_path / "there")


def test_the_pages_letters_are_those_of_the_font():
    outlines = re.findall(r' d="(.*?)"', drawings.letter_outlines("ACGU"))
    for letter, outline in zip("ACGU", outlines, strict=True):
        glyph = TextPath((0, 0), letter, 100, FontProperties(family="DejaVu Sans", weight="bold"))
        box = glyph.get_extents()
        points = glyph.vertices[glyph.codes != glyph.CLOSEPOLY] - (box.x0, box.y1)
        drawn = np.array(re.findall(r"[\d.]+", outline), float).reshape(-1, 2)
        assert drawn == pytest.approx(points / (box.width, -box.height), abs=0.002)


def test_a_run_without_a_report_imports_no_slow_library(planted_files, tmp_path):
    code = "import sys, mces.cli; mces.cli.main(); print(*sys.modules)"
    arguments = ["run", *planted_files, "--no-report", "--threads", "1", "-o", tmp_path / "out"]
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "pydivsufsort" in loaded
    slow = {"scipy", "sklearn", "pandas", "matplotlib", "jinja2", "setuptools", "numpy.ma"}
    assert not loaded & slow
