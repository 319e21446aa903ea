"""A motif as it is reported."""

import math
from dataclasses import dataclass, field

import numpy as np

from mces.core import matrices


@dataclass(frozen=True, kw_only=True)
class KnownMatch:
    """A known motif that a motif resembles.

    `matrix` is the known motif on the motif's strand, where it starts `offset` positions after
    the motif does.
    """

    id: str
    name: str
    family: str
    taxon: str
    similarity: float
    pvalue: float
    evalue: float
    offset: int
    strand: str
    matrix: tuple[tuple[float, ...], ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Motif:
    """`matrix` has the probabilities of A, C, G and T at each position.

    A window's score is the sum of log2(probability / background) over its letters, and a site
    is a window whose score reaches `threshold`.
    """

    id: str
    matrix: tuple[tuple[float, ...], ...]
    threshold: float
    log10_evalue: float
    repeat: str | None  # "simple", "long" (a piece of a longer repeated sequence), or None
    sites: int
    test_sequences: int
    test_share: float
    control_sequences: int
    control_share: float
    enrichment: float
    # A name is no part of a motif: the same motif is equal whichever library was at hand.
    matches: tuple[KnownMatch, ...] = field(default=(), compare=False)

    @property
    def consensus(self) -> str:
        return matrices.consensus(np.array(self.matrix))

    @property
    def width(self) -> int:
        return len(self.matrix)

    @property
    def evalue(self) -> float:
        """Zero below about 1e-308, which `log10_evalue` is not."""
        return math.pow(10, self.log10_evalue)

    @property
    def log10_pvalue(self) -> float:
        """For the chance that the search gives any motif this good where there is none."""
        return min(0.0, self.log10_evalue)

    @property
    def pvalue(self) -> float:
        return math.pow(10, self.log10_pvalue)
