"""Turns the sheet of an .xlsx workbook that holds peaks into tab-separated text, row for row."""

import io
import itertools
import logging
import os
import re
import warnings
from collections.abc import Iterator
from typing import Any

from mces.core.peak_reading import PeakReading
from mces.errors import InputError
from mces.io.foreign import ForeignFileError, refuse_foreign
from mces.io.streams import FREE_FOR_TABLES, MOST_PACKING
from mces.io.tables import one_line

log = logging.getLogger("mces")

LARGEST_WORKBOOK = 500_000_000  # it is held in memory
_MOST_ROWS = 2**20  # Excel's own limit
_FIRST_ROWS = 200
_ROWS_AT_ONCE = 5000
_WITH_SHEET = re.compile(r"(?is)(.+\.xls[xm]):([^:/]+)")


def split_sheet(path: str) -> tuple[str, str | None]:
    """The file, and the sheet if one is named.

    >>> split_sheet("supplement.xlsx:Table S2")
    ('supplement.xlsx', 'Table S2')
    """
    match = _WITH_SHEET.fullmatch(path)
    is_named = match and not os.path.exists(path)  # noqa: PTH110 (never raises)
    return (match[1], match[2]) if match and is_named else (path, None)


def sheet_as_text(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Any other file passes through."""
    first = next(chunks, b"")
    if not first.startswith(b"PK\x03\x04"):
        yield from itertools.chain([first], chunks)
        return
    archive = io.BytesIO()
    for chunk in itertools.chain([first], chunks):
        if archive.tell() + len(chunk) > LARGEST_WORKBOOK:
            raise InputError(
                f"{name}: it is a zip archive or workbook of over {LARGEST_WORKBOOK:,} bytes; "
                "unzip it, or save the sheet as CSV"
            )
        archive.write(chunk)
    try:
        _check_archive(archive, first, name)
        lines = _lines(_chosen_sheet(_opened(archive), name))
        while batch := _take(lines, _ROWS_AT_ONCE):
            yield "".join(f"{line}\n" for line in batch).encode(errors="replace")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile, XML and its models raise
        raise ForeignFileError(
            f"{name}: this Excel or other zip file is damaged or cut off "
            f"({one_line(str(error))[:100]}); download it again, or save the sheet as CSV"
        ) from None


def _check_archive(archive: io.BytesIO, head: bytes, name: str) -> None:
    import zipfile

    size = archive.tell()
    with zipfile.ZipFile(archive) as opened:
        members = opened.infolist()
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", own.filename) for own in members):
        refuse_foreign(head, name)
    if sum(own.file_size for own in members) > FREE_FOR_TABLES + MOST_PACKING * size:
        raise InputError(
            f"{name}: it unpacks to over {MOST_PACKING} times its size, which is the limit; save "
            "the sheet as CSV"
        )


def _opened(archive: io.BytesIO) -> Any:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
        return openpyxl.load_workbook(archive, read_only=True, data_only=True, keep_links=False)


def _take(lines: Iterator[str], count: int) -> list[str]:
    with warnings.catch_warnings(action="ignore"):
        return list(itertools.islice(lines, count))


def _chosen_sheet(workbook: Any, name: str) -> Any:
    path, wanted = split_sheet(name)
    sheets = workbook.worksheets
    if wanted is not None:
        numbered = [sheet for n, sheet in enumerate(sheets, 1) if str(n) == wanted]
        named = [sheet for sheet in sheets if sheet.title.strip().lower() == wanted.strip().lower()]
        if not (named or numbered):
            raise InputError(f"{name}: there is no sheet {wanted!r}; it has {_titles(sheets)}")
        return (named or numbered)[0]
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(shown) == 1:
        return shown[0]
    tables = list(filter(_has_peaks, shown))
    if not tables:
        raise InputError(
            f"{name}: none of the sheets {_titles(shown)} has peaks; a peak needs a chromosome, a "
            "start and an end"
        )
    if len(tables) > 1:
        raise InputError(
            f"{name}: the sheets {_titles(tables)} could each hold the peaks; name one after a "
            f"colon, as in {f'{path}:{tables[0].title}'!r}"
        )
    log.info("%s: the peaks are on the sheet %r", one_line(name), tables[0].title)
    return tables[0]


def _titles(sheets: list[Any]) -> str:
    return ", ".join(repr(sheet.title) for sheet in sheets[:30])


def _has_peaks(sheet: Any) -> bool:
    from mces.io.peaks.tables import find_table  # every reader imports this module

    try:
        find_table(sheet.title, _take(_lines(sheet), _FIRST_ROWS) or [""], PeakReading())
    except InputError:
        return False
    return True


def _lines(sheet: Any) -> Iterator[str]:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number >= _MOST_ROWS:
            raise ValueError(f"it has over {_MOST_ROWS:,} rows")
        yield "\t".join(map(_text, row)).rstrip("\t")


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else " ".join(str(value).replace('"', "").split())
