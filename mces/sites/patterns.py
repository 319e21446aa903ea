"""A motif as a scan takes it."""

from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats
from mces.motif import Motif


@dataclass(frozen=True)
class Pattern:
    id: str
    weights: Floats  # log2 odds
    threshold: float
    rna: bool = False  # its sites are shown with U

    @classmethod
    def of(cls, name: str, matrix: Floats, background: Floats, threshold: float) -> "Pattern":
        return cls(name, np.log2(matrix / background), threshold)

    @classmethod
    def of_motif(cls, motif: Motif) -> "Pattern":
        """With an id that fits in a table's cell."""
        name = motif.id if motif.id.isprintable() else ascii(motif.id)[1:-1]
        return cls(name, motif.weights, motif.threshold, motif.rna)
