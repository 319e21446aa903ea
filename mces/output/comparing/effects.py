"""The numbers of a comparison, and the orders in which they are shown."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces.arrays import Flags, Floats
from mces.core.comparing import SIGNIFICANT
from mces.io.tables import as_text_cell, one_line, scientific, tsv

COLUMNS = ("motif", "name", "group", "sample", "effect", "z", "qvalue", "family", "unit")


class ComparedMotif(NamedTuple):
    id: str
    name: str
    family: str
    group: str  # the id of its best member
    matrix: Floats


class Row(NamedTuple):
    motif: ComparedMotif
    sample: str
    effect: float
    z: float
    log10_qvalue: float


@dataclass(frozen=True, kw_only=True)
class Effects:
    """Tables with a row for each motif, and a column for each sample."""

    samples: tuple[str, ...]
    unit: str
    effect: Floats
    z: Floats
    log10_qvalue: Floats

    @property
    def is_significant(self) -> Flags:
        return self.log10_qvalue < math.log10(SIGNIFICANT)

    def row(self, motifs: Sequence[ComparedMotif], motif: int, sample: int) -> Row:
        numbers = (float(own[motif, sample]) for own in (self.effect, self.z, self.log10_qvalue))
        return Row(motifs[motif], self.samples[sample], *numbers)

    def rows(self, motifs: Sequence[ComparedMotif]) -> Iterator[Row]:
        """Strongest first. Of two samples' mirrored rows, the gain comes before the loss."""
        z = self.z.ravel()
        for cell in np.lexsort((z < 0, -np.abs(z))).tolist():
            yield self.row(motifs, *divmod(cell, len(self.samples)))

    def leading(self, motifs: Sequence[ComparedMotif], sample: int, sign: int) -> list[int]:
        """The best member of each group that the sample has significantly more of, or less."""
        z = sign * self.z[:, sample]
        rows = np.flatnonzero((z > 0) & self.is_significant[:, sample])
        best: dict[str, int] = {}
        for row in rows[np.argsort(-z[rows], kind="stable")].tolist():
            best.setdefault(motifs[row].group, row)
        return list(best.values())

    def table(self, motifs: Sequence[ComparedMotif], sample_heading: str = "sample") -> bytes:
        header = [sample_heading if own == "sample" else own for own in COLUMNS]
        rows = (
            (
                *map(_text, (row.motif.id, row.motif.name, row.motif.group, row.sample)),
                f"{row.effect:.4g}",
                f"{row.z:.3f}",
                scientific(row.log10_qvalue),
                _text(row.motif.family),
                self.unit,
            )
            for row in self.rows(motifs)
        )
        return (tsv([header]) + tsv(rows)).encode()


def _text(name: str) -> str:
    return as_text_cell(one_line(name).encode()).decode()
