"""`mces pairs`, `mces.pairs`, and the pairs of a run."""

import io
import json
import pickle

import numpy as np
import pytest

import mces
from mces.workflows import pairs as workflow
from tests.support.helpers import mirror, read_table, write_fasta
from tests.support.pair_helpers import Planting

LEFT, RIGHT = "GATTACAGGC", "CCATGTCTAG"
COLUMNS = ["first", "second", "orientation", "gap", "count", "expected", "pvalue"]


@pytest.fixture(scope="module")
def peaks(tmp_path_factory):
    planting = Planting(5, 900)
    planting.plant(LEFT + "N" * 25 + mirror(RIGHT), np.arange(50), fidelity=1)
    for word in (LEFT, RIGHT):
        planting.plant(word, planting.some(0.5), fidelity=0.97)
    return write_fasta(tmp_path_factory.mktemp("pairs") / "peaks.fa", planting.strings())


def rows_of(output):
    header, *rows = (line.split("\t") for line in output.decode().splitlines())
    assert header[:7] == COLUMNS
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_run_writes_shows_and_stores_the_pairs_that_the_command_prints(command, peaks, tmp_path):
    result = mces.discover(peaks, known=False, threads=1)
    result.save(tmp_path / "out")
    (row,) = read_table(tmp_path / "out/pairs.tsv")
    assert LEFT + "N" * 25 + mirror(RIGHT) in row["consensus"] + mirror(row["consensus"])
    assert {row["first"], row["second"]} == {"motif_1", "motif_2"}
    for options in ("--runner inline", "--runner local --block-size 20k"):
        printed = command("pairs", tmp_path / "out", peaks, *options.split())
        assert printed[:2] == (0, (tmp_path / "out/pairs.tsv").read_bytes())
    assert mces.Result.load(tmp_path / "out").pairs == result.pairs == mces.pairs(result, peaks)
    page = (tmp_path / "out/report.html").read_text()
    assert f'aria-label="{row["consensus"]}"' in page
    assert page.count('aria-label="pairs by gap (bp)"') == 1

    stored = json.loads((tmp_path / "out/result.json").read_text())
    stored["pairs"]["format_version"] += 1
    (tmp_path / "later.json").write_text(json.dumps(stored))
    with pytest.raises(mces.InputError, match="upgrade mces"):
        mces.Result.load(tmp_path / "later.json")


def test_independent_motifs_leave_a_table_without_rows(study_folder):
    assert rows_of((study_folder / "pairs.tsv").read_bytes()) == []
    assert "keep a distance more often" in (study_folder / "report.html").read_text()


def test_partners_come_from_a_library_and_screening_changes_nothing(command, peaks, monkeypatch):
    arguments = "pairs", f"own={LEFT}", peaks, "--known", f"other=TTGACCAA,partner={RIGHT}"
    status, out, _ = command(*arguments)
    (row,) = rows_of(out)
    assert (status, *(row[name] for name in COLUMNS[:5])) == (0, "own", "partner", "FR", "25", "51")
    monkeypatch.setattr(workflow, "_MOST_UNSCREENED", 0)
    assert command(*arguments)[:2] == (0, out)
    status, out, _ = command(*arguments, "--max-gap", 24)
    assert (status, rows_of(out)) == (0, [])


def test_the_python_table(peaks):
    strings = peaks.read_text().splitlines()[1::2]
    motifs = mces.read_motifs(f"{LEFT},{RIGHT}")
    found = mces.pairs([mces.Motif(**vars(motifs[0]) | {"id": "=<b>"}), motifs[1]], strings)
    frame = pickle.loads(pickle.dumps(found)).to_frame()
    assert frame.loc[1, COLUMNS[:5]].tolist() == ["=<b>", RIGHT, "FR", 25, 51]
    assert found.tests == (3 + 4 + 3) * 81
    assert "=&lt;b&gt;" in found._repr_html_()
    found.write(out := io.BytesIO())
    assert rows_of(out.getvalue())[0]["first"] == "'=<b>"
    nothing = mces.pairs("ACGTTTTTTTGCA", strings)
    assert (len(nothing), list(nothing.to_frame())[:7]) == (0, COLUMNS)
    assert "There is no site of ACGTTTTTTTGCA" in nothing._repr_html_()


def test_errors_name_their_cause(peaks, tmp_path):
    (tmp_path / "empty.meme").write_text("MEME version 4\n")
    for test, options, message in (
        (["ACGTACGTAA"] * 50, {}, "1 distinct sequence is too few"),
        (peaks, {"known": tmp_path / "empty.meme"}, "there are no motifs in it"),
        (peaks, {"max_gap": 2}, "^max_gap must be a whole number from 10"),
        (peaks, {"pvalue": 0.5}, "^pvalue must be"),
        (peaks, {"taxon": "dragons"}, "^taxon "),
    ):
        with pytest.raises(mces.McesError, match=message):
            mces.pairs(LEFT, test, **options)
    with pytest.raises(mces.InputError, match="the motifs form 180,300 pairs"):
        mces.pairs(",".join(f"m{n}={LEFT}" for n in range(600)), peaks)


@pytest.mark.parametrize(
    ("name", "words", "gaps"),
    [("h1_POU5F1", "WTTGT,ATGCWAA", [1]), ("hela_REST", "CAGCACC,GGACAG", [2, 8, 9, 10])],
)
def test_real_spacings_are_found_from_the_half_motifs(reference_data, name, words, gaps):
    found = mces.pairs(words, reference_data / f"pairs/{name}.fa.gz")
    own = [p for p in found if (p.first, p.second, p.orientation) == (*words.split(","), "FF")]
    assert [pair.gap for pair in own] == gaps
    assert own[0] == found[0]
