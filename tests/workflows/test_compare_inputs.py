"""What `mces compare` refuses, and how it tells labels from numbers."""

import pandas as pd
import pytest

import mces
from tests.support.compare_helpers import LIBRARY
from tests.support.helpers import write_fasta


@pytest.fixture
def compare(command, cells, tmp_path):
    """On the table, once `change` has made each row's cell in that column anew."""

    def run(by, column=3, change=lambda _, cell: cell, *options):
        rows = [list(row) for row in cells.rows]
        for line, row in enumerate(rows[1:], 2):
            row[column] = change(line, row[column])
        table = cells.table(tmp_path / "t.tsv", rows)
        common = "--genome", cells.genome, "--known", LIBRARY, "-o", tmp_path / "out", "--no-report"
        status, out, error = command("compare", table, "--by", by, "--force", *common, *options)
        return status, out.decode(), error

    return run


def text_on_line_7(line, cell):
    return "high" if line == 7 else cell


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["tissue"], "no column 'tissue'"),
        (["12"], "no column '12'"),
        (["cell", 3, lambda *_: "Ery"], "only one sample, 'Ery'"),
        (["cell", 3, lambda *_: "NA"], "'cell' holds no labels"),
        (["Ery,Mono", 5, text_on_line_7], "line 7: 'Mono' must hold numbers, but has the text 'hi"),
        (["log2FC", 10, text_on_line_7], "line 7: 'log2FC' must hold numbers"),
        (["Ery,cell"], "line 2: 'cell' must hold numbers"),
        (["Ery,Mono", 5, lambda *_: "NA"], "sample 'Mono' is empty"),
        (["8,9", 8, lambda *_: 0], "sample 'Mono reads' is empty"),
        (["log2FC", 10, lambda *_: 1.5], "every value of 'log2FC' is 1.5"),
        (["Ery,5"], "names 'Ery' 2 times"),
        (["cell", 0, lambda line, _: "chr1" if line > 151 else "chr9"], "sample 'Ery' is empty"),
        (["Ery,log2FC", 3, text_on_line_7, "--column-type", "counts"], "a negative count"),
    ],
)
def test_a_bad_table_gets_an_error_that_names_the_cause(compare, tmp_path, arguments, words):
    status, _, error = compare(*arguments)
    assert status == 1 and error.startswith(f"mces: error: {tmp_path / 't.tsv'}") and words in error
    assert not (tmp_path / "out").exists()


def test_numbered_clusters_are_labels_unless_the_user_says_otherwise(compare):
    def number(_, cell):
        return {"Ery": 10, "Mono": 2, "NK": 0}[cell]

    _, out, error = compare("cell", 3, number)
    assert [line.split()[0] for line in out.splitlines()[1:4]] == ["0", "2", "10"]
    assert "taken for labels" in error
    _, out, error = compare("cell", 3, number, "--column-type", "values")
    assert "High in cell" in out and not error


def test_doubtful_columns_get_a_warning(compare):
    assert "all have one sign" in compare("Ery")[2]
    assert "'NK' and 'nk'" in compare("cell", 3, lambda n, c: c.lower() if n > 400 else c)[2]


def test_a_typeset_minus_or_another_encoding_of_a_label_changes_nothing(compare):
    minus = compare("log2FC", 10, lambda _, cell: str(cell).replace("-", "\N{MINUS SIGN}"))
    assert minus == compare("log2FC")
    accents = "\u00e9", "e\u0301"
    mixed = compare("cell", 3, lambda line, cell: cell + accents[line % 2])
    assert mixed == compare("cell", 3, lambda _, cell: cell + accents[0])


def test_one_sample_or_an_empty_one_is_named(command, cells, tmp_path):
    def error_of(*files):
        status, _, error = command("compare", *files, "--known", LIBRARY, "-o", tmp_path / "out")
        assert status
        return error

    (tmp_path / "empty.fa").touch()
    unknown = write_fasta(tmp_path / "unknown.fa", ["N" * 50])
    assert "'Ery' is only one sample" in error_of(cells.files[0])
    assert "empty.fa: " in error_of(cells.files[0], tmp_path / "empty.fa")
    assert "empty.fa: " in error_of(cells.files[0], tmp_path / "empty.fa", "--genome", cells.genome)
    assert "unknown.fa: the sample is empty" in error_of(cells.files[0], unknown)
    assert "Ery.fa: it is given 2 times" in error_of(cells.files[0], cells.files[0])
    assert "2 files were given" in error_of(*cells.files[:2], "--by", 4, "--genome", cells.genome)
    assert "needs a table" in error_of(cells.files[0], "--by", 4, "--genome", cells.genome)


def test_in_python_errors_name_keywords_and_rows(cells):
    frame = pd.DataFrame(cells.rows[1:], columns=cells.rows[0]).astype({"NK": object})
    frame.loc[4, "NK"] = "high"
    with pytest.raises(mces.InputError, match=r"^the data frame, row 5: 'NK' must hold numbers"):
        mces.compare(frame, by=["Ery", "NK"], genome=cells.genome, known=LIBRARY)
    with pytest.raises(mces.OptionError, match="needs by to name"):
        mces.compare(frame, genome=cells.genome)
    with pytest.raises(mces.OptionError, match="needs genome"):
        mces.compare(frame, by="cell")
    with pytest.raises(mces.OptionError, match="as a dict"):
        mces.compare(list(cells.strings.values()))
