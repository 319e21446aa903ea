"""A motif as it is reported."""

import math
from dataclasses import dataclass, field

import numpy as np

from mces.core import matrices


@dataclass(frozen=True, kw_only=True)
class KnownMatch:
    """A known motif that a motif resembles.

    Attributes:
        id: In its library.
        name: Of the transcription factor.
        family: JASPAR's, or empty.
        taxon: JASPAR's, or empty.
        similarity: Up to 1, for the same matrix.
        pvalue: The chance of so close a fit to one unrelated motif.
        evalue: That times the number of known motifs.
        offset: How many positions after the motif the known one starts.
        strand: "-" if the known motif fits as its reverse complement, else "+".
        matrix: The known motif, on the motif's strand.

    >>> import mces
    >>> result = mces.discover("data/peaks.narrowPeak", genome="data/genome.fa.gz", max_motifs=1)
    >>> result.motifs[0].matches[0].similarity > 0.8
    True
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
    """A position weight matrix (PWM), with what a run measured of it.

    A window's score is the sum of log2(probability / background) over its bases.

    Attributes:
        id: Such as "motif_1".
        matrix: The probabilities of A, C, G and T at each position.
        threshold: The least score of a site, in bits.
        log10_evalue: Of how many motifs this good the whole search would give by chance.
        repeat: "simple", "long" (a piece of a longer repeated sequence), or None.
        sites: How many the test sequences have.
        test_sequences: How many have a site.
        test_share: Their fraction of the test set.
        control_sequences: How many controls have a site.
        control_share: Their fraction of the control.
        enrichment: The ratio of the two fractions that fresh sequences would show.
        matches: The known motifs that it resembles, best first.
        enrichment_low: The lower end of the enrichment's 95% interval.
        enrichment_high: Its upper end.
        log10_centrality_pvalue: For the sites' gathering at the summit. None if it was not tested.
        central_window: The width in bp of the window around the summit where they gather most.
        log10_strength_pvalue: For sites being commoner in strong peaks. None without a ranking.

    >>> import mces
    >>> (motif,) = mces.discover("data/example/test.fa", max_motifs=1, known=False).motifs
    >>> motif.width, motif.evalue < 1e-50
    (12, True)
    """

    id: str
    matrix: tuple[tuple[float, ...], ...]
    threshold: float
    log10_evalue: float
    repeat: str | None
    sites: int
    test_sequences: int
    test_share: float
    control_sequences: int
    control_share: float
    enrichment: float
    # A name is no part of a motif: the same motif is equal whichever library was at hand.
    matches: tuple[KnownMatch, ...] = field(default=(), compare=False)
    enrichment_low: float | None = None
    enrichment_high: float | None = None
    log10_centrality_pvalue: float | None = None
    central_window: int | None = None
    log10_strength_pvalue: float | None = None

    @property
    def consensus(self) -> str:
        """In IUPAC letters."""
        return matrices.consensus(np.array(self.matrix))

    @property
    def width(self) -> int:
        """The number of positions."""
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
        """The E-value, up to 1."""
        return math.pow(10, self.log10_pvalue)
