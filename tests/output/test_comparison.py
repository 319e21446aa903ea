"""The page and the figures of a comparison."""

import json
import shlex
from xml.etree import ElementTree

import pytest

import mces
from tests.support.compare_helpers import LIBRARY
from tests.support.helpers import contents, read_table

ODD = ["<script>a&b</script>", "=$a_{$", "峰\t1"]


def labels(path):
    return [own.text for own in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.fixture(scope="module")
def comparison(cells):
    return mces.compare(dict(zip(ODD, cells.strings.values(), strict=True)), known=LIBRARY)


def test_the_folder_is_whole_and_repeatable_and_names_stay_text(comparison, tmp_path):
    comparison.save(tmp_path)
    first = contents(tmp_path)
    comparison.save(tmp_path, force=True)
    assert contents(tmp_path) == first
    stored = json.loads(first["compare.json"])
    assert (stored["format"], stored["format_version"]) == ("mces-comparison", 1)
    assert stored["files"] == ["compare.tsv", "heatmap.pdf", "heatmap.svg", "report.html"]
    assert first["heatmap.pdf"].startswith(b"%PDF")
    assert {*ODD[:2], r"峰\t1", "Mono_motif", "log2 enrichment"} <= {
        *labels(tmp_path / "heatmap.svg")
    }
    assert b"<script>" not in first["report.html"] and b"&lt;script&gt;" in first["report.html"]
    samples = {row["sample"] for row in read_table(tmp_path / "compare.tsv")}
    assert samples == {ODD[0], f"'{ODD[1]}", r"峰\t1"}
    assert "data:image/svg+xml" in comparison._repr_html_()


def test_a_signed_column_shows_bins_and_the_pages_command_repeats_it(command, cells, tmp_path):
    table, out = cells.table(tmp_path / "a table.tsv"), tmp_path / "out"
    mces.compare(table, by="log2FC", genome=cells.genome, known=LIBRARY, size=150).save(out)
    shown = labels(out / "heatmap.svg")
    lows = [float(label[1:].split(",")[0]) for label in shown if label.startswith("[")]
    assert "Bins of log2FC" in shown and len(lows) == 4 and lows == sorted(lows)
    line = (out / "report.html").read_text().partition("<pre>")[2].partition("</pre>")[0]
    words = shlex.split(line.replace("&#39;", "'"))[1:]
    assert command(*words, "--no-report", "-o", tmp_path / "again")[0] == 0
    assert contents(tmp_path / "again")["compare.tsv"] == contents(out)["compare.tsv"]
