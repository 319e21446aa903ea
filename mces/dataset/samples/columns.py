"""Reads the columns that `--by` names: as labels, as values, or as counts."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.comparing import MOST_SAMPLES
from mces.errors import InputError
from mces.io.cells import numbers
from mces.io.peaks.reading import Column, Peaks

MISSING = -1
_NO_LABEL = re.compile(r"(?i)|\.|<?na>?|#?n/a|nan|null")
_NO_NUMBER = re.compile(r"(?i)[-–—?]|none|n\.?[ad]\.?|[-+]?nan|#[a-z/0]+[!?]?")
_MOST_CLUSTERS = 60  # that go by whole numbers
_LEAST_IN_A_CLUSTER = 10  # on average
_HIGHEST_LOGARITHM = 50
_LARGEST = 1e100  # so that sums of squares stay finite


@dataclass(frozen=True)
class Labels:
    names: list[str]
    samples: Ints  # for each row: a place in `names`, or MISSING


@dataclass(frozen=True)
class Values:
    names: list[str]
    table: Floats  # a column for each name, with NaN for what is missing
    are_counts: bool


def column_name(column: Column) -> str:
    return column.heading or f"column {column.number}"


def read_columns(peaks: Peaks, column_type: str | None) -> tuple[Labels | Values, list[str]]:
    """What the columns hold, and the warnings. Without a `column_type`, the cells show it."""
    reader = _Reader(peaks)
    return reader.read(column_type), reader.warnings


class _Reader:
    def __init__(self, peaks: Peaks) -> None:
        self._source, self._lines, self._columns = peaks.source, peaks.rows.lines, peaks.columns
        self.warnings: list[str] = []

    def read(self, column_type: str | None) -> Labels | Values:
        columns = self._columns
        for name, times in Counter(map(column_name, columns)).most_common(1):
            if times > 1:
                raise InputError(f"{self._source}: --by names {name!r} {times} times")
        if column_type == "labels" and len(columns) > 1:
            raise InputError(f"{self._source}: labels come from one column, and --by names more")
        if len(columns) == 1 and (
            column_type == "labels" or (column_type is None and self._has_labels(columns[0]))
        ):
            return self._labels(columns[0])
        table = np.column_stack([self._numbers(column) for column in columns])
        names = list(map(column_name, columns))
        if len(columns) == 1:
            self._check_single(names[0], table, column_type)
            return Values(names, table, are_counts=False)
        if column_type == "counts":
            for row, place in np.argwhere(table < 0)[:1]:
                raise self._error(row, f"{names[place]!r} has a negative count")
        are_counts = column_type == "counts" or (column_type is None and _are_counts(table))
        for name, highest in zip(names, np.nanmax(table, 0), strict=True):
            if are_counts and not highest:
                raise InputError(f"{self._source}: sample {name!r} is empty: its counts are all 0")
        return Values(names, table, are_counts)

    def _has_labels(self, column: Column) -> bool:
        cells = [cell for cell in column.cells if not _is_missing_number(cell)]
        values = _as_numbers(cells)
        if 2 * np.isnan(values).sum() >= len(cells):
            return True
        if not (np.isfinite(values).all() and (values >= 0).all() and (values % 1 == 0).all()):
            return False
        if len(np.unique(values)) > min(_MOST_CLUSTERS, max(2, len(cells) / _LEAST_IN_A_CLUSTER)):
            return False
        self._warn(
            f"the few whole numbers of {column_name(column)!r} were taken for labels; "
            "--column-type says what they are"
        )
        return True

    def _labels(self, column: Column) -> Labels:
        title = column_name(column)
        labels = {cell: unicodedata.normalize("NFKC", cell) for cell in set(column.cells)}
        names = sorted({c for c in labels.values() if not _NO_LABEL.fullmatch(c)}, key=_natural)
        if len(names) < 2:
            found = f"only one sample, {names[0][:40]!r}" if names else "no labels"
            raise InputError(f"{self._source}: {title!r} holds {found}; a comparison needs two")
        if len(names) > MOST_SAMPLES:
            raise InputError(
                f"{self._source}: {title!r} holds {len(names):,} different labels, such as "
                f"{names[0][:40]!r}, and the limit is {MOST_SAMPLES} samples; is it the right one?"
            )
        spellings: dict[str, str] = {}
        for name in names:
            if (
                other := spellings.setdefault(re.sub(r"[\s_]|\.$", "", name.casefold()), name)
            ) != name:
                self._warn(f"{other!r} and {name!r} in {title!r} were taken for two samples")
        places = {name: place for place, name in enumerate(names)}
        samples = np.array([places.get(labels[cell], MISSING) for cell in column.cells])
        self._count_missing(np.flatnonzero(samples == MISSING), f"no label in {title!r}")
        return Labels(names, samples)

    def _numbers(self, column: Column) -> Floats:
        title, values = column_name(column), _as_numbers(column.cells)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if not _is_missing_number(cell := column.cells[row]):
                advice = "give --column-type labels" if len(self._columns) == 1 else "name it alone"
                raise self._error(
                    row,
                    f"{title!r} must hold numbers, but has the text {cell[:40]!r}; write NA for a "
                    f"missing value, or if the column holds labels, {advice}",
                )
        missing = np.flatnonzero(~(np.abs(values) < _LARGEST))
        if len(missing) == len(values):
            raise InputError(f"{self._source}: sample {title!r} is empty: every value is missing")
        self._count_missing(missing, f"a missing or infinite value in {title!r}")
        values[missing] = np.nan
        return values

    def _check_single(self, name: str, values: Floats, column_type: str | None) -> None:
        low, high = np.nanmin(values), np.nanmax(values)
        if column_type == "counts":
            raise InputError(f"{self._source}: {name!r} is only one sample; counts need two")
        if low == high:
            raise InputError(f"{self._source}: every value of {name!r} is {low:g}")
        if column_type is None and not low < 0 < high:
            self._warn(
                f"{name!r} is one column whose values all have one sign, so its high regions were "
                "compared with its low ones; to compare samples, name a column for each"
            )

    def _count_missing(self, rows: Ints, what: str) -> None:
        if len(rows):
            self._warn(
                f"{len(rows):,} of the {len(self._lines):,} regions have {what}, and were left "
                f"out of it (first on line {self._lines[rows[0]]})"
            )

    def _warn(self, text: str) -> None:
        self.warnings.append(f"{self._source}: {text}.")

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._source}, line {self._lines[row]}: {cause}")


def _as_numbers(cells: list[str]) -> Floats:
    return np.array(numbers([cell.replace("\N{MINUS SIGN}", "-") for cell in cells]))


def _is_missing_number(cell: str) -> bool:
    return bool(_NO_LABEL.fullmatch(cell) or _NO_NUMBER.fullmatch(cell))


def _are_counts(table: Floats) -> bool:
    """Also normalised ones: what is never negative, and is no logarithm."""
    values = table[~np.isnan(table)]
    return bool(values.min() >= 0 and (values.max() > _HIGHEST_LOGARITHM or not (values % 1).any()))


def _natural(name: str) -> tuple[str, str]:
    """Puts cluster 2 before cluster 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
