"""enriched.tsv, which has a row for each known motif, and its groups. New columns go at the end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces.arrays import Ints
from mces.io.motifs.stored import StoredMotif
from mces.io.tables import as_text_cell, from_text_cell, one_line, scientific, tsv
from mces.known.ranking import Ranking
from mces.sites.library import LEVELS_IN_A_BIT
from mces.stats.balance import log10_qvalues
from mces.stats.centrality import centralities

MOST_QVALUE = 0.05
COLUMNS = [
    "known_id",
    "known_name",
    "family",
    "group",
    "test_sequences",
    "control_sequences",
    "test_share",
    "control_share",
    "enrichment",
    "enrichment_low",
    "enrichment_high",
    "log10_pvalue",
    "qvalue",
    "threshold",
    "centrality_pvalue",
    "central_window",
    "rides_on",
    "taxon",
]
_MISSING = "NA"


@dataclass(frozen=True, kw_only=True)
class EnrichedMotif:
    """A row of enriched.tsv: a known motif, and how enriched it is.

    Attributes:
        known_id: In its library.
        known_name: Of the transcription factor.
        family, taxon: JASPAR's, or empty.
        group: The `known_id` of the best of the motifs that it is grouped with.
        test_sequences, control_sequences: How many have a site.
        test_share, control_share: Their fractions of the sets.
        enrichment: The ratio of those fractions among distinct sequences of like length and
            composition.
        enrichment_low, enrichment_high: Its 95% interval.
        log10_pvalue: It allows for the choice of threshold.
        log10_qvalue: Of the false discovery rate down to this row.
        threshold: The least score of a site, in bits.
        log10_centrality_pvalue: For the sites' gathering at the summit. None without sites.
        central_window: The width in bp of the window around the summit where they gather most.
        rides_on: The stronger group whose sites explain its group's enrichment, or None.

    >>> import mces
    >>> best = mces.enrich("data/peaks.narrowPeak", genome="data/genome.fa.gz").motifs[0]
    >>> best.group == best.known_id, best.qvalue < 1e-10, best.rides_on
    (True, True, None)
    """

    known_id: str
    known_name: str
    family: str
    group: str
    test_sequences: int
    control_sequences: int
    test_share: float
    control_share: float
    enrichment: float
    enrichment_low: float
    enrichment_high: float
    log10_pvalue: float
    log10_qvalue: float
    threshold: float
    log10_centrality_pvalue: float | None
    central_window: int | None
    rides_on: str | None
    taxon: str

    @property
    def qvalue(self) -> float:
        """Zero below about 1e-308, which `log10_qvalue` is not."""
        return float(scientific(self.log10_qvalue))

    @property
    def centrality_pvalue(self) -> float | None:
        """Likewise."""
        log10 = self.log10_centrality_pvalue
        return None if log10 is None else float(scientific(log10))

    @property
    def is_significant(self) -> bool:
        """Whether its q-value is under 0.05."""
        return self.log10_qvalue < math.log10(MOST_QVALUE) - 1e-9


class Group(NamedTuple):
    best: EnrichedMotif
    others: list[EnrichedMotif]


def groups_of(motifs: Sequence[EnrichedMotif]) -> dict[str, Group]:
    groups: dict[str, Group] = {}
    for motif in motifs:
        if motif.group in groups:
            groups[motif.group].others.append(motif)
        else:
            groups[motif.group] = Group(motif, [])
    return groups


def table_text(
    motifs: Sequence[StoredMotif],
    ranking: Ranking,
    leaders: Ints,
    hosts: dict[int, int],
    sizes: tuple[int, int],
) -> str:
    """Everything is in the order of the rows. `leaders` and `hosts` name rows."""
    ids = [_cell(motif.id) for motif in motifs]
    columns = (
        motifs,
        leaders.tolist(),
        ranking.holders.tolist(),
        ranking.enrichments.tolist(),
        (ranking.log10_pvalues.round(2) + 0.0).tolist(),
        log10_qvalues(ranking.log10_pvalues).tolist(),
        (ranking.levels / LEVELS_IN_A_BIT).tolist(),
        centralities(ranking.centrality),
    )
    rows = [
        (
            *map(_cell, (motif.id, motif.name, motif.family)),
            ids[leader],
            *holders,
            *(f"{count / size:.6f}" for count, size in zip(holders, sizes, strict=True)),
            *(f"{ratio:.2f}" for ratio in ratios),
            f"{pvalue:.2f}",
            scientific(qvalue),
            f"{threshold:.1f}",
            scientific(central.log10_pvalue) if central else _MISSING,
            central.window if central else _MISSING,
            ids[hosts[leader]] if leader in hosts else _MISSING,
            _cell(motif.taxon),
        )
        for motif, leader, holders, ratios, pvalue, qvalue, threshold, central in zip(
            *columns, strict=True
        )
    ]
    return tsv([COLUMNS, *rows])


def parse_table(text: str) -> tuple[EnrichedMotif, ...]:
    """Raises KeyError or ValueError for a damaged one."""
    header, *lines = (line.rstrip("\r").split("\t") for line in text.rstrip("\n").split("\n"))
    return tuple(_parse_row(dict(zip(header, cells, strict=True))) for cells in lines)


def matrix_text(motif: StoredMotif) -> str:
    """Percentages, which are enough for a logo, on one line of JSON."""
    return " ".join(map(str, np.rint(100 * motif.matrix).astype(int).ravel().tolist()))


def parse_matrix(text: str) -> list[list[float]]:
    cells = np.array(text.split(), float).reshape(-1, 4)
    if not (len(cells) and (cells >= 0).all() and (cells <= 100).all() and cells.sum(1).all()):
        raise ValueError("a matrix does not hold percentages")
    return list((cells / cells.sum(1, keepdims=True)).tolist())


def shown_id(identifier: str) -> str:
    """As `parse_table` gives it back."""
    return identifier if identifier.isprintable() else one_line(identifier)


def _cell(text: str) -> str:
    return as_text_cell(shown_id(text).encode()).decode()


def _parse_row(cells: dict[str, str]) -> EnrichedMotif:
    has_centrality = cells["central_window"] != _MISSING
    return EnrichedMotif(
        known_id=from_text_cell(cells["known_id"]),
        known_name=from_text_cell(cells["known_name"]),
        family=from_text_cell(cells["family"]),
        group=from_text_cell(cells["group"]),
        test_sequences=int(cells["test_sequences"]),
        control_sequences=int(cells["control_sequences"]),
        test_share=float(cells["test_share"]),
        control_share=float(cells["control_share"]),
        enrichment=float(cells["enrichment"]),
        enrichment_low=float(cells["enrichment_low"]),
        enrichment_high=float(cells["enrichment_high"]),
        log10_pvalue=float(cells["log10_pvalue"]),
        log10_qvalue=_log10(cells["qvalue"]),
        threshold=float(cells["threshold"]),
        log10_centrality_pvalue=_log10(cells["centrality_pvalue"]) if has_centrality else None,
        central_window=int(cells["central_window"]) if has_centrality else None,
        rides_on=None if cells["rides_on"] == _MISSING else from_text_cell(cells["rides_on"]),
        taxon=from_text_cell(cells["taxon"]),
    )


def _log10(cell: str) -> float:
    digits, _, exponent = cell.partition("e")
    return math.log10(float(digits)) + int(exponent or 0)
