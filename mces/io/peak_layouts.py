"""Tells from a table's header and first rows which columns hold what, and how they count."""

import enum
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from mces.io.cells import is_number_like, number, position

Row: TypeAlias = Sequence[str]
_BOUND = r"(\d{1,3}(?:[,.]\d{3}){1,4}|\d{1,30}(?:\.\d{1,20})?(?:[eE]\+?\d{1,3})?)"
REGION = re.compile(rf"(\S{{1,300}}):\s?{_BOUND}\s?(?:-|–|\.\.)\s?{_BOUND}(\([-+.*]?\)|:[-+]|)")
_HOMER_HEADING = re.compile(r"(?i)peakid\b|findpeaks.?score|normalized.?tag.?count")
_STRANDS = ("+", "-")
# Headings, less case and punctuation. The first that a table has is taken.
_HEADINGS = {
    "chromosome": "chr chrom chromosome seqnames seqname chromname contig seqid region",
    "start": "start chromstart startpos peakstart startposition begin",
    "end": "end chromend endpos peakend endposition stop",
    "summit": "abssummit summit peaksummit summitoffset summitpos peak",
    "name": "name peakid peakname id",
    "strand": "strand",
    "strength": (
        "foldenrichment signalvalue signal normalizedtagcount peakscore score foldchange "
        "log10pvalue pileup"
    ),
    "length": "length width",
}


class Summit(enum.Enum):
    POSITION = enum.auto()  # on the chromosome, counted as the start is
    OFFSET = enum.auto()  # from the start, which is 0, and -1 for none
    RANK = enum.auto()  # from the start, which is 1


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Columns count from 0. Without `start` and `end`, the chromosome's cell holds a region."""

    format: str
    chromosome: int
    start: int | None = None
    end: int | None = None
    first_base: int = 0  # the number of a chromosome's first base
    summit: int | None = None
    summit_kind: Summit = Summit.OFFSET
    name: int | None = None
    strand: int | None = None
    strength: int | None = None
    strength_name: str = "score"


def cell(row: Row, column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def looks_like_peak(row: Row) -> bool:
    if any(map(REGION.fullmatch, row[:4])):
        return True
    numbers = list(map(is_number_like, row[:40]))
    return any(row[i] and numbers[i + 1] and numbers[i + 2] for i in range(len(numbers) - 2))


def find_layout(header_rows: Sequence[Row], rows: Sequence[Row]) -> Layout | None:
    """`header_rows` are all that come before the first peak, comments included."""
    for header in reversed(header_rows):
        # R writes no heading over its row names.
        for shifted in (header, ["", *header]):
            layout = _by_headings(shifted, rows)
            if layout:
                return layout
    return _by_content(rows)


def _mostly(rows: Sequence[Row], holds: Callable[[Row], object]) -> bool:
    """A bad row must get an error of its own, and not change how the others are read."""
    return 2 * sum(bool(holds(row)) for row in rows) > len(rows)


def _value(row: Row, column: int | None) -> float:
    try:
        return position(cell(row, column))
    except ValueError:
        return number(cell(row, column))


def _spans(rows: Sequence[Row], start: int, end: int) -> bool:
    return _mostly(rows, lambda row: _value(row, start) <= _value(row, end))


def _counts_both_ends(rows: Sequence[Row], start: int, end: int, length: int | None) -> bool:
    return _mostly(
        rows, lambda row: _value(row, length) == _value(row, end) - _value(row, start) + 1
    )


def _lies_within(rows: Sequence[Row], start: int, end: int, column: int | None) -> bool:
    return _mostly(rows, lambda row: _value(row, start) <= _value(row, column) <= _value(row, end))


def _varies(rows: Sequence[Row], column: int | None) -> bool:
    """A column of zeros or of -1 stands for no values."""
    return any(_value(row, column) > 0 for row in rows)


def _by_headings(header: Row, rows: Sequence[Row]) -> Layout | None:
    keys = [re.sub(r"\(.*|[^a-z0-9]", "", heading.lower().replace("(p", "p")) for heading in header]
    found = {
        role: [keys.index(key) for key in known.split() if key in keys]
        for role, known in _HEADINGS.items()
    }
    if not (found["chromosome"] and found["start"] and found["end"]):
        return None
    found["strength"] = [column for column in found["strength"] if _varies(rows, column)]
    found["summit"] = [
        column
        for column in found["summit"]
        if column > found["end"][0] or keys[column] != "peak"  # or it numbers the peaks
        if _mostly(rows, lambda row: is_number_like(cell(row, column)))  # noqa: B023
    ]
    first = {role: columns[0] if columns else None for role, columns in found.items()}
    start, end, summit = found["start"][0], found["end"][0], first["summit"]
    if not _spans(rows, start, end):
        return None  # as HOMER's header is left on a file that was converted to BED

    is_homer = any(_HOMER_HEADING.search(heading) for heading in header)
    is_macs = "foldenrichment" in keys and "length" in keys
    from_one = is_homer or "seqnames" in keys
    if first["length"] is not None and not is_homer:
        from_one = _counts_both_ends(rows, start, end, first["length"])
    kind = Summit.RANK if is_macs else Summit.OFFSET
    heading = cell(keys, summit)
    if heading == "abssummit" or (heading != "peak" and _lies_within(rows, start, end, summit)):
        kind = Summit.POSITION
    return Layout(
        format="HOMER peaks" if is_homer else "MACS table" if is_macs else "table",
        chromosome=found["chromosome"][0],
        start=start,
        end=end,
        first_base=int(from_one),
        summit=summit,
        summit_kind=kind,
        name=first["name"],
        strand=first["strand"],
        strength=first["strength"],
        strength_name=cell(header, first["strength"]),
    )


def _by_content(rows: Sequence[Row]) -> Layout | None:
    margin = min(next(i for i, text in enumerate(row) if text) for row in rows)
    for first in range(margin, margin + 3):
        layout = _homer(rows, first) or _bed(rows, first) or _regions(rows, first)
        if layout:
            return layout
    return None


def _regions(rows: Sequence[Row], first: int) -> Layout | None:
    if not _mostly(rows, lambda row: REGION.fullmatch(cell(row, first))):
        return None
    following = (column for column in range(first + 1, first + 4) if _varies(rows, column))
    strength = next(following, None)
    return Layout(format="list of regions", chromosome=first, first_base=1, strength=strength)


def _homer(rows: Sequence[Row], first: int) -> Layout | None:
    has_strands = _mostly(rows, lambda row: cell(row, first + 4) in _STRANDS)
    if not (has_strands and _spans(rows, first + 2, first + 3)):
        return None
    return Layout(
        format="HOMER peaks",
        name=first,
        chromosome=first + 1,
        start=first + 2,
        end=first + 3,
        strand=first + 4,
        strength=first + 5,
        first_base=1,
    )


def _bed(rows: Sequence[Row], first: int) -> Layout | None:
    start, end = first + 1, first + 2
    if not _mostly(rows, lambda row: all(is_number_like(cell(row, c)) for c in (start, end))):
        return None
    if _mostly(rows, lambda row: REGION.fullmatch(cell(row, first))):
        return None
    if is_number_like(rows[0][first]) and _spans(rows, end, end + 1) and _is_numbered(rows, first):
        return None
    bed = Layout(format="BED", chromosome=first, start=start, end=end)
    if len(rows[0]) > first + 7 and _counts_both_ends(rows, start, end, first + 3):
        return _macs_without_header(rows, replace(bed, format="MACS table", first_base=1))
    bed = replace(bed, name=first + 3, strength=first + 4, strand=first + 5)
    return _encode_peaks(rows, bed) or bed


def _macs_without_header(rows: Sequence[Row], table: Layout) -> Layout:
    start, end, summit = (table.chromosome + offset for offset in (1, 2, 4))
    table = replace(table, strength_name="fold_enrichment")
    if _lies_within(rows, start, end, summit):
        return replace(table, summit=summit, summit_kind=Summit.POSITION, strength=summit + 3)
    if _mostly(rows, lambda row: cell(row, summit).isdigit()):  # MACS 1.4
        return replace(table, summit=summit, summit_kind=Summit.RANK, strength=summit + 3)
    return replace(table, strength=summit + 2)  # broad peaks have no summit


def _is_numbered(rows: Sequence[Row], column: int) -> bool:
    """Whether the column numbers the rows, as a data frame's index does."""
    values = [_value(row, column) for row in rows]
    return len(rows) > 2 and values == [values[0] + step for step in range(len(rows))]


def _encode_peaks(rows: Sequence[Row], bed: Layout) -> Layout | None:
    """narrowPeak and broadPeak have a signal where longer BED files have thickStart."""
    start, end, signal, summit = (bed.chromosome + offset for offset in (1, 2, 6, 9))

    def is_longer_bed(row: Row) -> bool:
        thick = _value(row, signal), _value(row, signal + 1)
        inside = _value(row, start) <= thick[0] <= thick[1] <= _value(row, end)
        blocks = cell(row, summit + 1).rstrip(",").split(",")
        has_blocks = len(row) > summit + 2 and _value(row, summit) == len(blocks)
        return has_blocks or inside

    def is_encode(row: Row) -> bool:
        return len(row) > signal + 2 and cell(row, bed.strand) in (*_STRANDS, ".", "*", "")

    if not _mostly(rows, is_encode) or _mostly(rows, is_longer_bed):
        return None
    is_narrow = _mostly(rows, lambda row: is_number_like(cell(row, summit)))
    layout = replace(bed, format="narrowPeak", summit=summit)
    if not is_narrow:
        layout = replace(bed, format="broadPeak")
    if _varies(rows, signal):
        return replace(layout, strength=signal, strength_name="signalValue")
    return layout
