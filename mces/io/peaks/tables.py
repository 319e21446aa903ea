"""Finds the table of peaks under a file's titles, comments and header."""

import itertools
import re
from dataclasses import dataclass

from mces.core.peak_reading import PeakReading
from mces.errors import InputError
from mces.io.cells import DELIMITERS, is_number_like, split_cells
from mces.io.peaks.choices import chosen_layout
from mces.io.peaks.headings import layout_by_headings
from mces.io.peaks.layouts import FirstRows, Layout, Row, cell, looks_like_peak
from mces.io.peaks.shapes import layout_by_shape

_SAMPLE_ROWS = 100
_MOST_TITLES = 3  # lines above a header that look like peaks
_COMMENT = r"#(?!N/A|REF!|VALUE!|NAME\?|NUM!)"  # and no spreadsheet's error
REMARK = re.compile(rf"""[\s"',;|]*({_COMMENT}|```|(track|browser|Total)[\s"',;:]|$)""")
_PANDAS_HEADER = re.compile(r"""[\s",;]*0[\s",;]+1[\s",;]+2\b""")


@dataclass(frozen=True)
class Table:
    delimiter: str
    layout: Layout
    headings: Row  # empty without a header
    width: int
    first_line: int  # of the peaks


def find_table(source: str, head: list[str], reading: PeakReading) -> Table:
    is_content = [not REMARK.match(line) for line in head]
    if _PANDAS_HEADER.match(head[0]):
        is_content[0] = False
    content = list(itertools.compress(head, is_content))
    delimiter = max(DELIMITERS, key=lambda own: _count_peaks(content[:_SAMPLE_ROWS], own))
    rows = [split_cells(line, delimiter) for line in head]
    peaks = [at for at, row in enumerate(rows) if is_content[at] and looks_like_peak(row)]
    if not peaks:
        raise _no_peaks(source, head, content)

    layout, header = None, -1
    for header in range(peaks[: _MOST_TITLES + 1][-1]):
        below = [rows[at] for at in peaks[: _SAMPLE_ROWS + _MOST_TITLES] if at > header]
        if layout := layout_by_headings(FirstRows(below), rows[header]):
            break
    else:
        header, below = -1, [rows[at] for at in peaks[:_SAMPLE_ROWS]]
        layout = layout_by_shape(FirstRows(below), rows[peaks[0] - 1] if peaks[0] else [])
    if not layout:
        raise _no_peaks(source, head, content)
    width = max(map(len, below))
    headings = rows[header if header >= 0 else peaks[0] - 1] if peaks[0] else []
    headings = ["", *headings] if len(headings) == width - 1 else headings
    layout = chosen_layout(layout, FirstRows(below), headings, reading, source)
    chromosomes = {cell(row, layout.chromosome) for row in below}
    begins = (
        at
        for at, row in enumerate(rows)
        if is_content[at] and _is_meant_as_peak(row, layout, chromosomes, at > header)
    )
    return Table(delimiter, layout, headings, width, 1 + next(begins, peaks[0]))


def _is_meant_as_peak(row: Row, layout: Layout, chromosomes: set[str], is_below: bool) -> bool:
    """Half a peak is one too, so that a bad first row is not taken for a title."""
    first = cell(row, layout.chromosome)
    if layout.start is None or layout.end is None:
        return bool(re.match(r"\S+:\d", first))
    if len(row) > layout.start and first in chromosomes:
        return True
    has_number = any(is_number_like(cell(row, column)) for column in (layout.start, layout.end))
    return first.startswith("#") or (is_below and has_number and len(row) > layout.end)


def _count_peaks(lines: list[str], delimiter: str) -> int:
    return sum(looks_like_peak(split_cells(line, delimiter)) for line in lines)


def _no_peaks(source: str, head: list[str], content: list[str]) -> InputError:
    if not content:
        return InputError(f"{source}: there are no peaks or sequences in it")
    return InputError(
        f"{source}, line {head.index(content[0]) + 1}: {content[0][:60]!r} is neither a FASTA "
        "header nor a peak, and no peak follows; a peak needs a chromosome, a start and an end"
    )
