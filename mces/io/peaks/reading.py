"""Reads a peak caller's file, or what a spreadsheet has made of one."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.peak_reading import FILE_ORDER, PeakReading
from mces.errors import InputError
from mces.io.cells import LARGEST_POSITION, number, numbers, position, split_cells
from mces.io.peaks.blocks import Blocks, parse_blocks, strongest_point
from mces.io.peaks.choices import find_column
from mces.io.peaks.layouts import Layout, Row, Scale, Summit, cell
from mces.io.peaks.ranking import with_direction
from mces.io.peaks.strands import reverse_strands, strand_codes
from mces.io.peaks.tables import REMARK, SAMPLE_LINES, find_table
from mces.io.peaks.words import point, span
from mces.io.streams import text_lines

MOST_PEAKS = 20_000_000
NO_SUMMIT = -(2**40)
_FLOAT = re.compile(r"^(\d{1,2})\.0$")  # what pandas can make of a chromosome's number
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
    headings: Row  # one for each column of the file
    exons: dict[int, Blocks]  # of the rows that are spliced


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
        if len(head) > SAMPLE_LINES:
            break
    reader = _Reader(source, head[:SAMPLE_LINES], reading or PeakReading(), columns)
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
    layout, rows = _interpreted(reader.layout, rows)
    if reader.layout.is_rank_chosen and layout.rank_doubt:
        raise InputError(f"{source}: {layout.rank_doubt}")
    chromosomes, names = list(reader.chromosomes), reader.names
    return Peaks(
        source, layout, chromosomes, names, rows, reader.others, reader.headings, reader.exons
    )


def _interpreted(layout: Layout, rows: Rows) -> tuple[Layout, Rows]:
    """What strengths and strands mean can depend on the file's last row."""
    layout = with_direction(layout, rows.strengths)
    strengths = -rows.strengths if layout.scale is Scale.LOW else rows.strengths
    if layout.strength is None:
        is_ordered = layout.strength_name == FILE_ORDER
        strengths = -np.arange(float(len(strengths))) if is_ordered else strengths * np.nan
    is_reverse, caveat = reverse_strands(rows.is_reverse, layout.format == "HOMER peaks")
    rows = replace(rows, strengths=strengths, is_reverse=is_reverse)
    return replace(layout, strand_caveat=caveat), rows


class _Reader:
    def __init__(
        self, source: str, head: list[str], reading: PeakReading, others: Sequence[str]
    ) -> None:
        self._source = source
        self.chromosomes: dict[str, int] = {}
        self.names: list[bytes] = []
        table = find_table(source, head, reading)
        self._delimiter, self.layout = table.delimiter, table.layout
        self.first_line, self.headings = table.first_line, table.headings
        self.exons: dict[int, Blocks] = {}
        width = len(table.headings)
        places = [find_column(own, table.headings, width, "--by", source) for own in others]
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
            chromosomes, start_cells, end_cells, marks = self._split_regions(chromosomes)
            strands = [mark or strand for mark, strand in zip(marks, strands, strict=True)]
        if "" in chromosomes:
            raise self._error(chromosomes.index(""), "the chromosome is missing")
        starts, ends = self._positions(start_cells, "start"), self._positions(end_cells, "end")
        for row in np.flatnonzero(ends < starts - layout.first_base)[:1]:
            cause = f"the end {ends[row]} lies before the start {starts[row]}; check the columns"
            raise self._error(row, cause)
        starts -= layout.first_base
        ends = starts + 1 if layout.has_points else ends
        summits = self._summits(column, starts, ends)
        if layout.blocks is not None:
            self._read_blocks([column(layout.blocks + n) for n in range(3)], starts, ends, summits)
        strengths = column(layout.strength)
        places = {
            name: self.chromosomes.setdefault(_FLOAT.sub(r"\1", name), len(self.chromosomes))
            for name in dict.fromkeys(chromosomes)
        }
        self.names += _as_names(column(layout.name))
        return Rows(
            np.array(self._lines, np.int64),
            np.array([places[name] for name in chromosomes], np.int64),
            starts,
            ends,
            summits,
            np.array(list(map(_sum, strengths)) if layout.has_lists else numbers(strengths), float),
            strand_codes(strands),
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
        needed = 3 + max(value for value in vars(self.layout).values() if isinstance(value, int))
        needed = max([needed, *(other.number for other in self.others)])
        return list(map(list, itertools.zip_longest(*(r[:needed] for r in rows), fillvalue="")))

    def _split_regions(self, cells: list[str]) -> Iterator[list[str]]:
        found = []
        parse, form = (point, "chr1:101") if self.layout.has_points else (span, "chr1:101-200")
        for row, text in enumerate(cells):
            if not (region := parse(text)):
                raise self._error(row, f"{text[:40]!r} is no region of the form {form}")
            found.append(region)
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

    def _summits(self, column: Callable[[int], list[str]], starts: Ints, ends: Ints) -> Ints:
        place = self.layout.summit
        if place is None:
            return np.full(len(starts), NO_SUMMIT)
        values = self._positions(column(place), "summit", _summit)
        if self.layout.summit_kind is Summit.THICK:
            lasts = self._positions(column(place + 1), "thick part's end", _summit)
            firsts = values - self.layout.first_base
            # A thick part of nothing is put at 0, or at either end.
            is_none = (lasts <= starts) | (firsts >= ends) | ((firsts == starts) & (lasts == ends))
            return np.where(is_none | (values < 0), NO_SUMMIT, (firsts + lasts) // 2)
        origins: dict[Summit, Ints | int] = {
            Summit.POSITION: -self.layout.first_base,
            Summit.OFFSET: starts,
            Summit.RANK: starts - 1,
        }
        return np.where(values < 0, NO_SUMMIT, values + origins[self.layout.summit_kind])

    def _read_blocks(self, cells: list[list[str]], starts: Ints, ends: Ints, summits: Ints) -> None:
        """Keeps those of spliced peaks. Those of a gappedPeak give it its summit."""
        for row, (count, sizes, offsets) in enumerate(zip(*cells, strict=True)):
            if count in ("", ".") or number(count) <= 1:
                continue
            try:
                blocks = parse_blocks(count, sizes, offsets, int(starts[row]), int(ends[row]))
            except ValueError as error:
                raise self._error(row, str(error)) from None
            if self.layout.is_spliced:
                self.exons[len(self.names) + row] = blocks
            else:
                summits[row] = strongest_point(blocks, int(summits[row])) or NO_SUMMIT

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._source}, line {self._lines[row]}: {cause}")


def _summit(text: str) -> int:
    """Some callers put a summit between two bases, and SEACR gives a region."""
    if region := span(text) or point(text):
        return (position(region.start) + position(region.end)) // 2
    if text in ("", ".", "NA"):
        return -1
    return position(re.sub(r"[.,]50?$", "", text))


def _sum(listed: str) -> float:
    return sum(map(number, listed.split(",")))


def _as_names(cells: list[str]) -> list[bytes]:
    words = (text[:_LONGEST_NAME].split() if text != "." else [] for text in cells)
    return ["_".join(own).encode() for own in words]
