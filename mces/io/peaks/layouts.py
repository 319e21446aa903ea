"""Which columns of a peak file hold what, and what its first rows show about a column."""

import enum
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mces.io.cells import is_number_like, number, numbers, position
from mces.io.peaks.strands import MARKS
from mces.io.peaks.words import REGION, looks_like_region

Row: TypeAlias = Sequence[str]
FEW_ROWS = 5  # which can show any pattern by chance
_SMALL_COUNT = 10
_LEAST_COORDINATE = 1000  # a smaller number near a peak's start can be a score all the same
_NEARBY = 5  # lengths of the peak


class Summit(enum.Enum):
    POSITION = enum.auto()  # on the chromosome, counted as the start is
    OFFSET = enum.auto()  # from the start, which is 0, and -1 for none
    RANK = enum.auto()  # from the start, which is 1
    THICK = enum.auto()  # the middle of the stretch from this column to the next


class Scale(enum.Enum):
    """What is known of a ranking column. Once its values are read, it is HIGH or LOW."""

    HIGH = enum.auto()  # values are strong
    LOW = enum.auto()
    SCORE = enum.auto()  # high by rights, but some callers write p-values there
    PVALUE = enum.auto()  # or, as in narrowPeak, its negative logarithm
    LOGARITHM = enum.auto()  # of a p-value, with either sign
    UNKNOWN = enum.auto()


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Columns count from 0. Without `start` and `end`, the chromosome's cell holds a region."""

    format: str
    chromosome: int
    start: int | None = None
    end: int | None = None
    has_points: bool = False  # a peak is one base
    first_base: int = 0  # the number of a chromosome's first base
    summit: int | None = None
    summit_kind: Summit = Summit.OFFSET
    blocks: int | None = None  # their count, which their sizes and their starts follow
    is_spliced: bool = False  # between the blocks lie introns, and not weaker signal
    name: int | None = None
    strand: int | None = None
    strength: int | None = None
    strength_name: str = "score"
    scale: Scale = Scale.SCORE
    is_rank_chosen: bool = False  # by the user, who then expects it to be used
    has_lists: bool = False  # a merged peak's strength is the sum of those that it lists
    # Where a doubt would change the result, it stops the run, and a caveat is a warning.
    summit_doubt: str = ""
    summit_caveat: str = ""
    rank_doubt: str = ""
    rank_caveat: str = ""
    strand_caveat: str = ""


def cell(row: Row, column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def column_name(headings: Row, column: int) -> str:
    heading = cell(headings, column)
    return f"column {column + 1}" + f" ({heading[:40]})" * bool(heading)


def looks_like_peak(row: Row) -> bool:
    if any(map(REGION.fullmatch, row[:4])):
        return True
    numbers = list(map(is_number_like, row[:40]))
    return any(row[i] and numbers[i + 1] and numbers[i + 2] for i in range(len(numbers) - 2))


def value(row: Row, column: int | None) -> float:
    """NaN for what is no number."""
    text = cell(row, column)
    if len(text) < 10 and text.isdecimal():
        return int(text)
    try:
        return position(text)
    except ValueError:
        return number(text)


@dataclass(frozen=True)
class FirstRows:
    rows: Sequence[Row]
    source: str = ""  # whose ending may settle what the rows leave open

    @property
    def width(self) -> int:
        return max(map(len, self.rows))

    @property
    def are_few(self) -> bool:
        return len(self.rows) < FEW_ROWS

    def is_named(self, ending: str) -> bool:
        return bool(re.search(rf"(?i)\.{ending}(\.(gz|bz2|xz))?$", self.source))

    def fraction(self, holds: Callable[[Row], object]) -> float:
        return sum(bool(holds(row)) for row in self.rows) / len(self.rows)

    def mostly(self, holds: Callable[[Row], object]) -> bool:
        """A bad row must get an error of its own, and not change how the others are read."""
        return self.fraction(holds) > 0.5

    def nearly_all(self, holds: Callable[[Row], object]) -> bool:
        return self.fraction(holds) >= 0.95

    def cells(self, column: int | None) -> list[str]:
        return [cell(row, column) for row in self.rows]

    def values(self, column: int | None) -> list[float]:
        return [value(row, column) for row in self.rows]

    def amounts(self, column: int | None) -> list[float]:
        """Here 1.250 has decimals, while as a position it has thousands."""
        return numbers(self.cells(column))

    def has_counts(self, column: int) -> bool:
        return 20 * sum(own % 1 != 0 for own in self.amounts(column)) <= len(self.rows)

    def are_distinct(self, column: int) -> bool:
        return len(set(self.cells(column))) == len(self.rows)

    def varies(self, column: int) -> bool:
        return len(set(self.cells(column))) > 1

    def has_numbers(self, column: int | None) -> bool:
        return self.mostly(lambda row: is_number_like(cell(row, column)))

    def has_whole_numbers(self, column: int) -> bool:
        return self.nearly_all(lambda row: value(row, column) % 1 == 0)

    def has_probabilities(self, column: int) -> bool:
        return self.has_numbers(column) and not any(v < 0 or v > 1 for v in self.values(column))

    def has_scores(self, column: int | None) -> bool:
        """A column of zeros or of -1 stands for no values."""
        return any(own > 0 for own in self.values(column))

    def has_strands(self, column: int, unknown: Sequence[str] = ()) -> bool:
        """As marks, or as 1 and -1."""
        if set(self.values(column)) - {0} == {1, -1}:
            return True
        return self.mostly(lambda row: cell(row, column) in MARKS or cell(row, column) in unknown)

    def may_have_strands(self, column: int) -> bool:
        return self.nearly_all(lambda row: value(row, column) in (0, 1, -1))

    def has_regions(self, column: int) -> bool:
        """Of the form chr1:101-200, which nothing else has."""
        return self.mostly(lambda row: REGION.fullmatch(cell(row, column)))

    def has_words(self, column: int) -> bool:
        """Regions of any form, or else names that resemble them."""
        return self.mostly(lambda row: looks_like_region(cell(row, column)))

    def has_offsets(self, column: int) -> bool:
        """Whole numbers that are not all tiny, as the counts that a tool has appended are."""
        are_counts = not self.are_few and all(0 <= v < _SMALL_COUNT for v in self.values(column))
        return self.mostly(lambda row: value(row, column) % 1 == 0) and not are_counts

    def has_coordinates(self, column: int, start: int, end: int) -> bool:
        """Positions in or near the peaks, or lists of them."""

        def is_near(row: Row) -> bool:
            reach = _NEARBY * (value(row, end) - value(row, start))
            both = value(row, column), number(cell(row, column).partition(",")[0])
            return any(v > _LEAST_COORDINATE and abs(v - value(row, start)) <= reach for v in both)

        return self.fraction(is_near) > (0.99 if self.are_few else 0.7)

    def has_lengths(self, column: int, start: int, end: int) -> bool:
        return self.nearly_all(
            lambda row: value(row, column) - value(row, end) + value(row, start) in (0, 1)
        )

    def repeats(self, column: int, other: int) -> bool:
        return self.mostly(lambda row: cell(row, column) == cell(row, other))

    def spans(self, start: int, end: int) -> bool:
        return self.mostly(lambda row: value(row, start) <= value(row, end))

    def lies_within(self, column: int | None, start: int, end: int) -> bool:
        return self.mostly(lambda row: value(row, start) <= value(row, column) <= value(row, end))

    def fits_as_offset(self, column: int, start: int, end: int) -> float:
        """The fraction of the rows in which it does."""
        return self.fraction(
            lambda row: (
                -1 <= value(row, column) <= value(row, end) - value(row, start) + 1
                and value(row, column) % 0.5 == 0
            )
        )

    def counts_both_ends(self, length: int | None, start: int, end: int) -> bool:
        return self.mostly(
            lambda row: value(row, length) == value(row, end) - value(row, start) + 1
        )
