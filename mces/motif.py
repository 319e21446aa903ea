"""A motif as it is reported."""

import math
import os
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from mces.alphabets import letters_of
from mces.arrays import Floats
from mces.core import matrices
from mces.errors import InputError, OptionError, OutputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# They say how a motif is scored and named where no result does, and result.json leaves them out.
OUTSIDE_RESULTS = ("name", "background", "pseudocount", "rna")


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

    A window's score is the sum of log2(probability / background) over its bases. In a motif
    from `mces.read_motifs`, all that a run measures is 0 or None.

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
        name: The one in its motif file. It is empty for a motif that a run found.
        background: The frequencies of A, C, G and T that scores are against.
        pseudocount: The weight of the background that is mixed into each position for scoring,
            where the position's own weight is 1.
        rna: It is shown with U. The last column of `matrix` is then that of U.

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
    name: str = field(default="", compare=False)
    background: tuple[float, ...] = field(default=(0.25,) * 4, compare=False, repr=False)
    pseudocount: float = field(default=0, compare=False, repr=False)
    rna: bool = field(default=False, compare=False, repr=False)

    @property
    def consensus(self) -> str:
        """In IUPAC letters."""
        return matrices.consensus(np.array(self.matrix)).replace("T", letters_of(self.rna)[3])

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

    @property
    def weights(self) -> Floats:
        """The log2 odds of A, C, G and T at each position, which a score adds up."""
        background = np.maximum(self.background, 1e-9)
        mixed = (np.array(self.matrix) + self.pseudocount * background) / (1 + self.pseudocount)
        weights: Floats = np.log2(np.maximum(mixed, 1e-9) / background)
        return weights

    def score(self, sequence: str, *, both_strands: bool = True) -> float:
        """The score in bits of the best window, which is a site if it reaches `threshold`.

        Args:
            sequence: DNA or RNA, in any case. A window with N or another IUPAC code scores -inf.
            both_strands: Also score the reverse complement.

        >>> import mces
        >>> (motif,) = mces.read_motifs("GATAAG")
        >>> motif.score("ccGATAAGcc"), motif.score("CTTATC"), motif.score("GATTAG") < 5
        (12.0, 12.0, True)
        """
        if not isinstance(sequence, str):
            raise InputError(f"sequence must be a str, not {type(sequence).__name__}")
        letters = "".join(sequence.split()).upper().replace("U", "T")
        if others := set(letters) - set("ACGTNRYSWKMBDHVX-.*"):
            raise InputError(f"sequence: {min(others)!r} is no DNA letter")
        windows = len(letters) - self.width + 1
        if windows < 1:
            raise InputError(f"sequence has {len(letters)} bases, and the motif {self.width}")
        table = np.full(128, 4, np.uint8)
        table[list(b"ACGT")] = range(4)
        codes = table[np.frombuffer(letters.encode(), np.uint8)]
        best = -math.inf
        for weights in (self.weights, matrices.reverse_complement(self.weights))[
            : 1 + both_strands
        ]:
            scores = np.zeros(windows)
            for offset, row in enumerate(weights):
                scores += np.append(row, -math.inf)[codes[offset : offset + windows]]
            best = max(best, float(scores.max()))
        return best

    def reverse_complement(self) -> Self:
        """The same motif, and its known matches, as the other strand reads it.

        >>> import mces
        >>> mces.read_motifs("WGATAR")[0].reverse_complement().consensus
        'YTATCW'
        """
        matches = tuple(
            replace(
                match,
                matrix=_mirrored(match.matrix),
                offset=self.width - match.offset - len(match.matrix),
                strand="+" if match.strand == "-" else "-",
            )
            for match in self.matches
        )
        return replace(
            self, matrix=_mirrored(self.matrix), background=self.background[::-1], matches=matches
        )

    def logo(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Its sequence logo, as a matplotlib figure that shows itself in a notebook.

        Args:
            path: Also save it there, in the format of the suffix, such as .svg, .png or .pdf.

        >>> import mces
        >>> len(mces.read_motifs("TGASTCA")[0].logo().axes)
        1
        """
        from mces.core.logo_figures import logo_figure  # slow to import

        figure = logo_figure(np.array(self.matrix), letters_of(self.rna))
        try:
            if path is not None:
                figure.savefig(path, dpi=150)
        except OSError as error:
            raise OutputError(f"{path}: cannot write it: {error.strerror or error}") from None
        except ValueError as error:
            raise OptionError(f"path {path}: {error}") from None
        return figure


def _mirrored(matrix: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    return tuple(row[::-1] for row in matrix[::-1])
