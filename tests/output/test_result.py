"""What `mces.discover` returns, and its files."""

import hashlib
import json
import pickle
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

import mces
from tests.support.helpers import (
    MOTIFS,
    contents,
    mirror,
    planted_sets,
    read_meme,
    saved_tables,
)


@pytest.fixture(scope="module")
def saved(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    result.save(folder)
    return folder


def test_both_planted_motifs_are_found(result):
    found = [motif.consensus for motif in result.motifs[:2]]
    assert all(any(m in word or mirror(m) in word for word in found) for m in MOTIFS)


def test_strings_give_what_files_give(result):
    assert mces.discover(*planted_sets()).motifs == result.motifs


def test_length_and_max_motifs_are_obeyed(planted_files):
    found = mces.discover(*planted_files, length=np.int64(10), max_motifs=1)
    assert [motif.width for motif in found.motifs] == [10]


def test_a_loaded_result_saves_the_same_bytes(result, saved, tmp_path):
    loaded = mces.Result.load(saved)
    assert loaded == result == mces.Result.load(saved / "result.json")
    loaded.save(tmp_path)
    assert contents(tmp_path) == contents(saved)


def test_a_result_pickles_with_its_tables(result, tmp_path):
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert saved_tables(copy, tmp_path / "copy") == saved_tables(result, tmp_path / "own")


def test_a_loaded_result_outlives_its_folder(result, saved, tmp_path):
    loaded = mces.Result.load(shutil.copytree(saved, tmp_path / "copy"))
    shutil.rmtree(tmp_path / "copy")
    assert list(loaded.sites()) == list(result.sites())
    assert list(loaded.substrings()) == list(result.substrings())


def test_the_json_alone_has_motifs_but_no_sites(result, saved, tmp_path):
    loaded = mces.Result.load(shutil.copy(saved / "result.json", tmp_path))
    assert loaded.motifs == result.motifs
    with pytest.raises(mces.InputError, match=r"sites\.tsv"):
        list(loaded.sites())


def test_the_json_records_where_the_result_came_from(planted_files, saved):
    stored = json.loads((saved / "result.json").read_text())
    for role, path in zip(("test", "control"), planted_files, strict=True):
        assert stored["inputs"][role]["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert stored["format_version"] == 1
    assert stored["parameters"]["strand"] == "both"
    assert stored["run"]["versions"]["mces"] == mces.__version__


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "other"}, "not a result"),
        ({"format_version": 99}, "upgrade"),
        ({"motifs": [{}]}, "is missing"),
        ({"motifs": 3}, "damaged"),
    ],
)
def test_a_foreign_or_damaged_result_is_refused(saved, tmp_path, change, message):
    stored = json.loads((saved / "result.json").read_text())
    (tmp_path / "result.json").write_text(json.dumps(stored | change))
    with pytest.raises(mces.InputError, match=message):
        mces.Result.load(tmp_path)


def test_a_missing_or_cut_result_is_refused(tmp_path):
    with pytest.raises(mces.InputError, match="No such file"):
        mces.Result.load(tmp_path)
    (tmp_path / "result.json").write_text('{"format":')
    with pytest.raises(mces.InputError, match="not JSON"):
        mces.Result.load(tmp_path)


def test_the_meme_file_is_in_the_strict_format(result, saved):
    text = (saved / "motifs.meme").read_text()
    assert text.startswith("MEME version 4\n\nALPHABET= ACGT\n\nstrands: + -\n\n")
    line = r"^letter-probability matrix: alength= 4 w= (\d+) nsites= \d+ E= \d\.\de[-+]\d+$"
    assert re.findall(line, text, re.MULTILINE) == [str(motif.width) for motif in result.motifs]
    matrices = read_meme(saved / "motifs.meme")[1]
    for motif in result.motifs:
        assert np.array_equal(matrices[motif.id], motif.matrix)
        assert matrices[motif.id].sum(1) == pytest.approx(1, abs=1e-5)


def test_each_motif_has_its_logos(result, saved):
    assert len(list((saved / "logos").iterdir())) == 2 * len(result.motifs) > 0
    for motif in result.motifs:
        assert ElementTree.parse(saved / f"logos/{motif.id}.svg").getroot().tag.endswith("svg")
        pixels = imread(saved / f"logos/{motif.id}.png")[..., :3]
        assert (np.ptp(pixels, axis=2) > 0.3).mean() > 0.05  # coloured letters, not bare axes
