"""Reads a peak caller's file, or what a spreadsheet has made of one."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.peak_reading import PeakReading
from mces.errors import InputError
from mces.io.cells import (
    LARGEST_POSITION,
    numbers,
    position,
    split_cells,
)
from mces.io.peaks.choices import find_column
from mces.io.peaks.layouts import REGION, Layout, Summit, cell
from mces.io.peaks.tables import REMARK, find_table
from mces.io.streams import text_lines

MOST_PEAKS = 20_000_000
NO_SUMMIT = -(2**40)
_SAMPLE_LINES = 2000  # within which the peaks must begin
_LONGEST_NAME = 150  # merged peaks can list hundreds of names


@dataclass(frozen=True)
class Rows:
    """Positions are 0-based and half-open, whatever the file's way of counting."""

    lines: Ints
    chromosomes: Ints  # places in `Peaks.chromosome_names`
    starts: Ints
    ends: Ints
    summits: Ints  # NO_SUMMIT where the file gives none
    strengths: Floats  # higher is stronger; NaN where the file gives none
    is_reverse: Ints


@dataclass(frozen=True)
class Column:
    heading: str  # empty where the file has none
    number: int  # from 1
    cells: list[str]  # one for each peak


@dataclass(frozen=True)
class Peaks:
    source: str
    layout: Layout
    chromosome_names: list[str]
    names: list[bytes]
    rows: Rows
    columns: list[Column]  # those that were asked for


def read_peaks(
    chunks: Iterable[bytes],
    source: str,
    reading: PeakReading | None = None,
    columns: Sequence[str] = (),
) -> Peaks:
    """`columns` are the headings or numbers of those that `--by` wants as well."""
    batches = text_lines(chunks, source)
    head: list[str] = []
    for _, lines in batches:
        head += lines
        if len(head) > _SAMPLE_LINES:
            break
    reader = _Reader(source, head[:_SAMPLE_LINES], reading or PeakReading(), columns)
    skipped = reader.first_line - 1
    parts: list[Rows] = []
    for first, lines in itertools.chain([(skipped + 1, head[skipped:])], batches):
        parts.append(reader.read(first, lines))
        if len(reader.names) > MOST_PEAKS:
            raise InputError(
                f"{source}: it has more than the limit of {MOST_PEAKS:,} peaks; if these are "
                "reads, call peaks first"
            )
    rows = Rows(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Rows)))
    return Peaks(source, reader.layout, list(reader.chromosomes), reader.names, rows, reader.others)


class _Reader:
    def __init__(
        self, source: str, head: list[str], reading: PeakReading, others: Sequence[str]
    ) -> None:
        self._source = source
        self.chromosomes: dict[str, int] = {}
        self.names: list[bytes] = []
        table = find_table(source, head, reading)
        self._delimiter, self.layout = table.delimiter, table.layout
        self.first_line = table.first_line
        places = [find_column(own, table.headings, table.width, "--by", source) for own in others]
        self.others = [Column(cell(table.headings, place), place + 1, []) for place in places]
        # Files that were joined have their headers in the middle too.
        self._preamble = {line.strip() for line in head[: self.first_line - 1]}

    def read(self, first: int, lines: list[str]) -> Rows:
        self._lines, table = [], []
        for line_number, line in enumerate(lines, first):
            if not (REMARK.match(line) or line.strip() in self._preamble):
                self._lines.append(line_number)
                table.append(line)
        columns = self._columns(table)
        layout = self.layout

        def column(place: int | None) -> list[str]:
            return (
                columns[place] if place is not None and place < len(columns) else [""] * len(table)
            )

        for other in self.others:
            other.cells.extend(column(other.number - 1))
        chromosomes, strands = column(layout.chromosome), column(layout.strand)
        start_cells, end_cells = column(layout.start), column(layout.end)
        if layout.start is None:
            chromosomes, start_cells, end_cells, strands = self._split_regions(chromosomes)
        if "" in chromosomes:
            raise self._error(chromosomes.index(""), "the chromosome is missing")
        starts, ends = self._positions(start_cells, "start"), self._positions(end_cells, "end")
        for row in np.flatnonzero(ends < starts - layout.first_base)[:1]:
            cause = f"the end {ends[row]} lies before the start {starts[row]}; check the columns"
            raise self._error(row, cause)
        starts -= layout.first_base
        for name in dict.fromkeys(chromosomes):
            self.chromosomes.setdefault(name, len(self.chromosomes))
        self.names += _as_names(column(layout.name))
        return Rows(
            np.array(self._lines, np.int64),
            np.array([self.chromosomes[name] for name in chromosomes], np.int64),
            starts,
            ends,
            self._summits(column(layout.summit), starts),
            np.array(numbers(column(layout.strength))) * (1 if layout.is_high_strong else -1),
            np.array([strand == "-" for strand in strands], np.int8),
        )

    def _columns(self, table: list[str]) -> list[list[str]]:
        if not table:
            return []
        tabs = table[0].count("\t")
        text = "\t".join(table)
        is_plain = self._delimiter == "\t" and text.isascii() and not re.search("[ \"']", text)
        if is_plain and all(line.count("\t") == tabs for line in table):  # several times faster
            cells = text.split("\t")
            return [cells[place :: tabs + 1] for place in range(tabs + 1)]
        rows = (split_cells(line, self._delimiter) for line in table)
        needed = 1 + max(value for value in vars(self.layout).values() if isinstance(value, int))
        needed = max([needed, *(other.number for other in self.others)])
        return list(map(list, itertools.zip_longest(*(r[:needed] for r in rows), fillvalue="")))

    def _split_regions(self, cells: list[str]) -> Iterator[list[str]]:
        found = []
        for row, text in enumerate(cells):
            if not (match := REGION.fullmatch(text)):
                raise self._error(row, f"{text[:40]!r} is no region of the form chr1:101-200")
            found.append((*match.group(1, 2, 3), match[4].strip("(:)")))
        return ([region[part] for region in found] for part in range(4))

    def _positions(
        self, cells: list[str], what: str, convert: Callable[[str], int] = position
    ) -> Ints:
        if "".join(cells).isdecimal() and "" not in cells and max(map(len, cells)) < 11:
            values = np.array(list(map(int, cells)), np.int64)
            if values.max() <= LARGEST_POSITION:
                return values
        values = np.empty(len(cells), np.int64)
        for row, text in enumerate(cells):
            try:
                values[row] = convert(text)
            except ValueError as error:
                cause = error if text else "is missing; is the line cut off, or no peak?"
                raise self._error(row, f"the {what} {cause}") from None
        return values

    def _summits(self, cells: list[str], starts: Ints) -> Ints:
        if self.layout.summit is None:
            return np.full(len(cells), NO_SUMMIT)
        values = self._positions(cells, "summit", _summit)
        origins: dict[Summit, Ints | int] = {
            Summit.POSITION: -self.layout.first_base,
            Summit.OFFSET: starts,
            Summit.RANK: starts - 1,
        }
        return np.where(values < 0, NO_SUMMIT, values + origins[self.layout.summit_kind])

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._source}, line {self._lines[row]}: {cause}")


def _summit(text: str) -> int:
    """Some callers put a summit between two bases, and SEACR gives a region."""
    if region := REGION.fullmatch(text):
        return (position(region[2]) + position(region[3])) // 2
    if text in ("", ".", "NA"):
        return -1
    return position(re.sub(r"[.,]50?$", "", text))


def _as_names(cells: list[str]) -> list[bytes]:
    words = (text[:_LONGEST_NAME].split() if text != "." else [] for text in cells)
    return ["_".join(own).encode() for own in words]
