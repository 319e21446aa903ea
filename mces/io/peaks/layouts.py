"""Which columns of a peak file hold what, and what its first rows show about a column."""

import enum
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mces.io.cells import is_number_like, number, position

Row: TypeAlias = Sequence[str]
_BOUND = r"(\d{1,3}(?:[,.]\d{3}){1,4}|\d{1,30}(?:\.\d{1,20})?(?:[eE]\+?\d{1,3})?)"
REGION = re.compile(
    rf"([^\s,;]{{1,300}}):\s?{_BOUND}\s?(?:-|–|\.\.)\s?{_BOUND}(\([-+.*]?\)|:[-+]|)"
)
_FEW_ROWS = 5
_SMALL_COUNT = 10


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
    is_high_strong: bool = True


def cell(row: Row, column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def looks_like_peak(row: Row) -> bool:
    if any(map(REGION.fullmatch, row[:4])):
        return True
    numbers = list(map(is_number_like, row[:40]))
    return any(row[i] and numbers[i + 1] and numbers[i + 2] for i in range(len(numbers) - 2))


def value(row: Row, column: int | None) -> float:
    """NaN for what is no number."""
    try:
        return position(cell(row, column))
    except ValueError:
        return number(cell(row, column))


@dataclass(frozen=True)
class FirstRows:
    rows: Sequence[Row]

    def mostly(self, holds: Callable[[Row], object]) -> bool:
        """A bad row must get an error of its own, and not change how the others are read."""
        return 2 * sum(bool(holds(row)) for row in self.rows) > len(self.rows)

    def values(self, column: int | None) -> list[float]:
        return [value(row, column) for row in self.rows]

    def has_numbers(self, column: int | None) -> bool:
        return self.mostly(lambda row: is_number_like(cell(row, column)))

    def has_scores(self, column: int | None) -> bool:
        """A column of zeros or of -1 stands for no values."""
        return any(own > 0 for own in self.values(column))

    def has_strands(self, column: int, unknown: Sequence[str] = ()) -> bool:
        return self.mostly(lambda row: cell(row, column) in ("+", "-", *unknown))

    def has_regions(self, column: int) -> bool:
        return self.mostly(lambda row: REGION.fullmatch(cell(row, column)))

    def has_offsets(self, column: int) -> bool:
        """Whole numbers that are not all tiny, as the counts that a tool has appended are."""
        values = self.values(column)
        are_counts = len(values) >= _FEW_ROWS and all(0 <= own < _SMALL_COUNT for own in values)
        return self.mostly(lambda row: value(row, column) % 1 == 0) and not are_counts

    def spans(self, start: int, end: int) -> bool:
        return self.mostly(lambda row: value(row, start) <= value(row, end))

    def lies_within(self, column: int | None, start: int, end: int) -> bool:
        return self.mostly(lambda row: value(row, start) <= value(row, column) <= value(row, end))

    def counts_both_ends(self, length: int | None, start: int, end: int) -> bool:
        return self.mostly(
            lambda row: value(row, length) == value(row, end) - value(row, start) + 1
        )
