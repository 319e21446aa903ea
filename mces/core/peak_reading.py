"""What a user can say about a peak file's columns, where the file does not show it."""

from dataclasses import dataclass

PEAK_FORMATS = (
    "bed",
    "bed12",
    "narrowPeak",
    "broadPeak",
    "gappedPeak",
    "macs",
    "homer",
    "seacr",
    "sicer",
    "gem",
    "clipper",
    "idr",
    "remap",
    "gff",
    "regions",
    "table",
)
READING_OPTIONS = ("peak_format", "summit_column", "rank_by", "one_based")
NO_COLUMN = "none"
FILE_ORDER = "order"
# Whether high values are the strong ones.
_DIRECTIONS = dict.fromkeys(("high", "highest", "largest", "max", "desc", "descending"), True)
_DIRECTIONS |= dict.fromkeys(("low", "lowest", "smallest", "min", "asc", "ascending"), False)


@dataclass(frozen=True, kw_only=True)
class PeakReading:
    """None leaves it to the file. A column is a heading, or a number from 1."""

    peak_format: str | None = None
    summit_column: str | None = None
    rank_by: str | None = None
    one_based: bool | None = None
    # The headings of the file that is meant, one for each column. Other files speak for themselves.
    only_for: tuple[str, ...] | None = None


def split_direction(rank_by: str) -> tuple[str, bool | None]:
    """The column, and whether its high values are the strong ones, if that is said.

    >>> split_direction("padj:low"), split_direction("7:high"), split_direction("a:b")
    (('padj', False), ('7', True), ('a:b', None))
    """
    column, _, direction = rank_by.rpartition(":")
    if column and direction.lower() in _DIRECTIONS:
        return column, _DIRECTIONS[direction.lower()]
    return rank_by, None
