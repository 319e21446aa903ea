"""A spacing of two motifs as it is reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from mces.io.tables import as_text_cell, one_line, scientific, tsv

COLUMNS = (
    *("first", "second", "orientation", "gap", "count", "expected", "pvalue", "log10_pvalue"),
    *("first_name", "second_name", "consensus", "same_sites_as"),
)


@dataclass(frozen=True, kw_only=True)
class Pair:
    """An orientation and a gap at which two motifs' sites lie more often than by chance.

    Attributes:
        first: The id of the motif on the left.
        second: That of the motif on the right.
        orientation: For each, F if it reads forward and R if it is reversed, such as "FR".
        gap: The bases between the two sites. Below 0, only blank flanks overlap.
        count: The pairs of sites. Duplicates, and the copies of a repeat, count once.
        expected: How many chance would give.
        log10_pvalue: Adjusted for all pairs of motifs, orientations and gaps that were tried.
        first_name: The motif's name in its file, or empty.
        second_name: Likewise.
        consensus: Of both sites and the gap, in IUPAC letters.
        same_sites_as: The rank, from 1, of a better pair that has most of these sites, or None.
        matrix: The probabilities of A, C, G and T over both sites and the gap.
        least_gap: The gap at which `counts` starts.
        counts: The count for each gap in this orientation.
        expected_counts: What chance would give for each.

    >>> import mces
    >>> pair = mces.pairs("left=ACAACA,right=TGAGCG", "data/example/test.fa")[0]
    >>> pair.first, pair.second, pair.orientation, pair.gap, pair.pvalue < 1e-9
    ('left', 'right', 'FF', 0, True)
    """

    first: str
    second: str
    orientation: str
    gap: int
    count: int
    expected: float
    log10_pvalue: float
    first_name: str
    second_name: str
    consensus: str
    same_sites_as: int | None
    matrix: tuple[tuple[float, ...], ...] = field(repr=False)
    least_gap: int = field(repr=False)
    counts: tuple[int, ...] = field(repr=False)
    expected_counts: tuple[float, ...] = field(repr=False)

    @property
    def pvalue(self) -> float:
        """Zero below about 1e-308, which `log10_pvalue` is not."""
        return math.pow(10, self.log10_pvalue)


def load_pair(stored: dict[str, Any]) -> Pair:
    """From result.json."""
    values = {entry.name: stored[entry.name] for entry in fields(Pair)}
    values["matrix"] = tuple(map(tuple, np.array(stored["matrix"], float).reshape(-1, 4).tolist()))
    values["counts"] = tuple(map(int, stored["counts"]))
    values["expected_counts"] = tuple(map(float, stored["expected_counts"]))
    return Pair(**values)


def pair_table(pairs: Sequence[Pair]) -> str:
    rows = [
        (
            *map(_text, (pair.first, pair.second)),
            pair.orientation,
            pair.gap,
            pair.count,
            f"{pair.expected:.2f}",
            scientific(pair.log10_pvalue),
            f"{pair.log10_pvalue:.2f}",
            *map(_text, (pair.first_name, pair.second_name)),
            pair.consensus,
            pair.same_sites_as or "",
        )
        for pair in pairs
    ]
    return tsv([COLUMNS, *rows])


def _text(name: str) -> str:
    return as_text_cell(one_line(name).encode()).decode()
