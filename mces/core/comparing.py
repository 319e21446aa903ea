"""The options of a comparison. Imports nothing heavy, so that --help is quick."""

import numbers
import re
from collections.abc import Iterable

from mces.errors import OptionError

COMPARED_SIZE = 200  # bp. Open chromatin spreads its sites wider than a ChIP-seq summit does.
COLUMN_TYPES = ("labels", "values", "counts")
MOST_SAMPLES = 500
SIGNIFICANT = 0.05
# The fields of `Method` that a comparison heeds.
COMPARING_OPTIONS = (
    "size",
    "top_peaks",
    "mask_lower_case",
    "exclude",
    "peak_format",
    "summit_column",
    "rank_by",
    "one_based",
    "taxon",
    "strand",
    "seed",
)


def wanted_columns(by: object) -> list[str]:
    """The headings or numbers that `--by` lists.

    >>> wanted_columns("Ery, 5..7"), wanted_columns(["a,b", 4]), wanted_columns(None)
    (['Ery', '5', '6', '7'], ['a,b', '4'], [])
    """
    if by is None:
        return []
    if isinstance(by, str):
        by = [part.strip() for part in by.split(",")]
    columns: list[str] = []
    for column in by if isinstance(by, Iterable) else [by]:
        if isinstance(column, bool) or not isinstance(column, str | numbers.Integral):
            raise OptionError(f"--by must list headings or numbers of columns, not {column!r}")
        if span := re.fullmatch(r"(\d{1,4})\.\.(\d{1,4})", str(column)):
            columns += map(str, range(int(span[1]), int(span[2]) + 1))
        elif column != "":
            columns.append(str(column))
    if not 0 < len(columns) <= MOST_SAMPLES:
        raise OptionError(f"--by must list 1 to {MOST_SAMPLES} columns, not {len(columns):,}")
    return columns
