"""Finds the table of peaks under a file's titles, comments and header."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from mces.core.peak_reading import PeakReading
from mces.errors import InputError
from mces.io.cells import DELIMITERS, is_number_like, split_cells
from mces.io.peaks.choices import chosen_layout, layout_of_format
from mces.io.peaks.headings import layout_by_headings
from mces.io.peaks.layouts import FirstRows, Layout, Row, cell, looks_like_peak
from mces.io.peaks.ranking import is_strength_heading, with_rivals
from mces.io.peaks.shapes import layout_by_shape
from mces.io.peaks.summits import with_stray_summit
from mces.io.peaks.words import looks_like_region, point, span

SAMPLE_LINES = 2000  # within which the peaks must begin
_SAMPLE_ROWS = 100
_MOST_TITLES = 3  # lines above a header that look like peaks
_WORD_COLUMNS = 30
_COMMENT = r"#(?!N/A|REF!|VALUE!|NAME\?|NUM!|DIV/0!|NULL!)"  # and no spreadsheet's error
REMARK = re.compile(rf"""[\s"',;|]*({_COMMENT}|```|(track|browser|Total)[\s"',;:]|$)""")
_PANDAS_HEADER = re.compile(r"""[\s",;]*0[\s",;]+1[\s",;]+2\b""")
_POINTS_HEADER = re.compile(r"(?i)(chr|seqname|contig|scaffold).*(summit|pos)")
# Only these have columns that nothing accounts for.
_OPEN_FORMATS = ("BED", "table", "list of regions", "HOMER peaks")


@dataclass(frozen=True)
class Table:
    delimiter: str
    layout: Layout
    headings: Row  # one for each column; empty ones without a header
    first_line: int  # of the peaks


def find_table(source: str, head: list[str], reading: PeakReading) -> Table:
    is_content = [not REMARK.match(line) for line in head]
    if _PANDAS_HEADER.match(head[0]):
        is_content[0] = False
    content = list(itertools.compress(head, is_content))
    delimiter = max(DELIMITERS, key=lambda own: _count_peaks(content[:_SAMPLE_ROWS], own))
    rows = [split_cells(line, delimiter) for line in head]
    places = list(itertools.compress(range(len(head)), is_content))
    peaks = [places[at] for at in _peak_rows([rows[at] for at in places])]
    if not peaks:
        raise _no_peaks(source, head, content)

    for header in range(peaks[: _MOST_TITLES + 1][-1]):
        below = [rows[at] for at in peaks[: _SAMPLE_ROWS + _MOST_TITLES] if at > header]
        if found := layout_by_headings(sample := FirstRows(below, source), rows[header]):
            break
    else:
        sample = FirstRows([rows[at] for at in peaks[:_SAMPLE_ROWS]], source)
        header = _line_above(rows[: peaks[0]], sample.width)
        found = layout_by_shape(sample, rows[header] if header >= 0 else [])
        header = header if found and found[0].start is None else -1
    layout, headings = found or (None, [])
    headings = [*headings, *[""] * (sample.width - len(headings))]
    if reading.only_for not in (None, tuple(headings)):
        reading = PeakReading()
    if reading.peak_format:
        layout = layout_of_format(reading.peak_format, sample, layout)
    elif not layout:
        raise _no_peaks(source, head, content)
    elif layout.format in _OPEN_FORMATS:
        layout = with_stray_summit(sample, headings, layout)
    layout = chosen_layout(with_rivals(sample, headings, layout), sample, headings, reading)
    chromosomes = {_chromosome(row, layout) for row in sample.rows} - {""}
    # Above a list of regions without a header, numbers are those of a title.
    top = peaks[0] if layout.start is None and not any(headings) else header
    begins = (at for at in places if _is_meant_as_peak(rows[at], layout, chromosomes, at > top))
    return Table(delimiter, layout, headings, 1 + next(begins, peaks[0]))


def _line_above(rows: Sequence[Row], width: int) -> int:
    """Where the header is, if there is one. Units, or a damaged peak, may lie under it."""
    *_, farther, nearer = -1, -1, *(at for at, row in enumerate(rows) if row)
    if farther < 0 or len(rows[farther]) < max(2, width - 1):
        return nearer
    if any(map(is_number_like, rows[farther])) or not all(rows[farther][1:]):
        return nearer
    names_strength = [any(map(is_strength_heading, rows[at])) for at in (farther, nearer)]
    return farther if names_strength == [True, False] else nearer


def _peak_rows(rows: Sequence[Row]) -> list[int]:
    """Words like rep_1_200 count as regions only in a column that is mostly of such words."""
    found = [at for at, row in enumerate(rows) if looks_like_peak(row)]
    first = rows[:_SAMPLE_ROWS]
    for column in range(min(_WORD_COLUMNS, max(map(len, first), default=0))):
        worded = [at for at, row in enumerate(first) if looks_like_region(cell(row, column))]
        if worded and 2 * len(worded) >= sum(at < _SAMPLE_ROWS for at in found):
            # Headings may be numbers, as in a time course.
            found = [at for at in found if at > worded[0] or column]
            more = (at for at, row in enumerate(rows) if looks_like_region(cell(row, column)))
            return sorted({*found, *more})
    for header, row in enumerate(first if 2 * len(found) < len(rows) else []):
        if len(row) > 1 and _POINTS_HEADER.search(" ".join(row)[:1000]):
            below = range(header + 1, len(rows))
            points = [at for at in below if any(map(is_number_like, rows[at][1:]))]
            if points and layout_by_headings(FirstRows([rows[points[0]]]), row):
                return points
    return found


def _chromosome(row: Row, layout: Layout) -> str:
    word = cell(row, layout.chromosome)
    if layout.start is not None:
        return word
    region = span(word) or point(word)
    return region.chromosome if region else ""


def _is_meant_as_peak(row: Row, layout: Layout, chromosomes: set[str], is_below: bool) -> bool:
    """Half a peak is one too, so that a bad first row is not taken for a title."""
    first = cell(row, layout.chromosome)
    if layout.start is None or layout.end is None:
        begun = re.match(r"(\S+?)[-_.:]\d", first)
        is_known = _chromosome(row, layout) in chromosomes or (begun and begun[1] in chromosomes)
        is_damaged = is_below and looks_like_peak(row)
        return bool(is_known or is_damaged or re.match(r"\S+:\d", first))
    if len(row) > layout.start and first in chromosomes:
        return True
    has_number = any(is_number_like(cell(row, column)) for column in (layout.start, layout.end))
    return first.startswith("#") or (is_below and has_number and len(row) > layout.end)


def _count_peaks(lines: list[str], delimiter: str) -> int:
    rows = [split_cells(line, delimiter) for line in lines]
    # Where another mark parts the first cells, the commas are those of a colour or of blocks.
    firsts = (re.split(r"[\s;|]+", rows[at][0]) for at in _peak_rows(rows))
    return sum(len(words) < 4 or not looks_like_peak(words) for words in firsts)


def _no_peaks(source: str, head: list[str], content: list[str]) -> InputError:
    if not content:
        return InputError(f"{source}: there are no peaks or sequences in it")
    return InputError(
        f"{source}, line {head.index(content[0]) + 1}: {content[0][:60]!r} is neither a FASTA "
        "header nor a peak, and no peak follows; a peak needs a chromosome, a start and an end"
    )
