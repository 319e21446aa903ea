"""Peaks in .xlsx workbooks, as journals' supplements come."""

import gzip
import io
import zipfile

import openpyxl
import pytest

import mces
from tests.io.test_peak_files import DIALECTS, expected, listed, read_file, table

LEGEND = [["Supplementary Table 2"], ["Peaks were called in", 2019, "with MACS"]]


def workbook(sheets, hidden=()):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def with_member(content, name, change):
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if name in member else old.read(member))
    return changed.getvalue()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_sheet_with_peaks_reads_as_its_text(tmp_path, dialect):
    rows = [['Table S2.\n"Peaks"'], [], *([None, *row] for row in table(dialect))]
    content = workbook({"Legend": LEGEND, "S2": rows, "old": table("bed3")}, hidden=["old"])
    (tmp_path / "supplement").write_bytes(content)
    assert listed(read_file(tmp_path / "supplement")) == expected(dialect)


def test_one_of_several_tables_must_be_named(tmp_path):
    path = tmp_path / "s.xlsx"
    path.write_bytes(workbook({"Legend": LEGEND, "Oct4": table("bed3"), "Sox 2": table("macs2")}))
    with pytest.raises(mces.InputError, match=r"'Oct4', 'Sox 2' could each .*s\.xlsx:Oct4"):
        read_file(path)
    assert listed(read_file(f"{path}:sox 2")) == listed(read_file(f"{path}:3")) == expected("macs2")
    with pytest.raises(mces.InputError, match="no sheet 'Nanog'; it has 'Legend', 'Oct4'"):
        read_file(f"{path}:Nanog")


def test_a_wrong_statement_of_the_sheets_size_loses_no_row(tmp_path):
    content = workbook({"S": table("bed3")})
    content = with_member(content, "sheet1", lambda text: text.replace(b"A1:C3", b"A1:A1"))
    (tmp_path / "s.xlsx.gz").write_bytes(gzip.compress(content))
    assert listed(read_file(tmp_path / "s.xlsx.gz")) == expected("bed3")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: workbook({"S": [[], ["chr1", 5, 9], ["chr1", "=B2", 9]]}), "line 3: the start"),
        (lambda: workbook({"A": LEGEND, "B": []}), "none of the sheets 'A', 'B' has peaks"),
        (lambda: workbook({"S": []}), "no peaks"),
        (lambda: workbook({"S": table("bed3")})[:-200], "damaged or cut off"),
        (
            lambda: with_member(workbook({"S": table("bed3")}), "sheet1", lambda t: t[:-90]),
            "damaged",
        ),
        (lambda: with_member(workbook({"S": []}), "sheet1", lambda t: t + b" " * 2**25), "unpacks"),
    ],
)
def test_errors_name_the_workbook(tmp_path, make, words):
    (tmp_path / "s.xlsx").write_bytes(make())
    with pytest.raises(mces.InputError, match=rf"s\.xlsx.*{words}"):
        read_file(tmp_path / "s.xlsx")
