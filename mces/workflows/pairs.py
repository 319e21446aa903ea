"""Finds the orientations and gaps that given motifs keep, in any sequences."""

import logging
import math
import os
from dataclasses import replace
from typing import Any

from mces.core import options
from mces.core.keywords import names_keywords
from mces.dataset.intake import SetSummary
from mces.errors import InputError, OptionError
from mces.io.sources import Input
from mces.known.library import require_library
from mces.output.pair_table import PairTable
from mces.runners import open_launcher
from mces.sites.pairs.finding import PairCounter, PairFinder
from mces.sites.pairs.search import MOST_CELLS, ORIENTATIONS, PairSearch
from mces.sites.patterns import Pattern
from mces.sites.positions import PositionBins
from mces.sites.scanning import Scan
from mces.workflows import steps
from mces.workflows.inputs import take_in_alone
from mces.workflows.queries import Motifs, as_motifs, pose

log = logging.getLogger("mces")

FEWEST_SEQUENCES = 15
_MOST_UNSCREENED = 500  # pairs of motifs


@names_keywords
def pairs(
    motifs: Motifs,
    test: Input,
    *,
    genome: str | os.PathLike[str] | None = None,
    known: str | os.PathLike[str] | bool | None = None,
    taxon: str | None = None,
    max_gap: int = options.DEFAULT_MAX_GAP,
    pvalue: float | None = None,
    strand: str | None = None,
    size: int | str | None = None,
    top_peaks: int | None = None,
    mask_lower_case: bool | None = None,
    exclude: str | os.PathLike[str] | None = None,
    peak_format: str | None = None,
    summit_column: str | int | None = None,
    rank_by: str | int | None = None,
    one_based: bool | None = None,
    seed: int | None = None,
    runner: str = "auto",
    conf: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    block_size: int | str = options.DEFAULT_BLOCK_SIZE,
) -> PairTable:
    """Finds the orientations and gaps that are commoner than chance, as `mces pairs` does.

    Args:
        motifs: A `Result` or its folder, `Motif`s, a motif file, or IUPAC words. Each is paired
            with each, and with itself. A result brings its own options as defaults.
        test: The path of a file of sequences, or a list of sequences as strings. With a `genome`,
            the file may hold peaks.
        genome: FASTA or 2bit, to read peaks with.
        known: Take the partners from this motif file instead, or from JASPAR if it is True.
        taxon: Only the partners of that taxon, such as "vertebrates". They are JASPAR's, unless
            `known` gives others.
        max_gap: The most bases between two sites.
        pvalue: Set each threshold so that a random window passes with this chance on one strand.
            By default a motif keeps its own threshold, and one that has none gets 0.0005.
        strand, size, top_peaks, mask_lower_case, exclude: As for `discover`.
        peak_format, summit_column, rank_by, one_based: Likewise.
        seed: Decides the sample that the logos are drawn from.
        runner, conf, threads, block_size: As for `discover`. They never change the result.

    Raises:
        McesError: For anything that the caller can mend.

    >>> import mces
    >>> found = mces.pairs("ACAACA,TGAGCG", "data/example/test.fa")
    >>> [(pair.orientation, pair.gap, pair.consensus) for pair in found]
    [('FF', 0, 'ACAACATGAGCG')]
    """
    keywords: dict[str, Any] = locals()
    max_gap = options.checked_max_gap(max_gap)
    query, source, genome, execution = pose(motifs, test, keywords, options.PAIR_SITE_PVALUE)
    if source is None:
        raise OptionError("pairs are sought in peaks or their sequences, not in a whole genome")
    library = None
    if known not in (None, False) or taxon is not None:
        library = require_library(None if isinstance(known, bool) else known, taxon)
    _check_size(len(query.motifs), len(library.motifs) if library else 0, max_gap)

    with open_launcher(execution) as launcher:
        log.info("Reading the sequences")
        sets = take_in_alone(launcher, query.method, source, genome, query.run_input)
        _check_sequences(sets.test)
        every = query.motifs
        if library:
            library = library.for_assembly(sets.assembly)
            log.info("Partners: %s motifs of %s", f"{len(library.motifs):,}", library.source)
            every += as_motifs(library, pvalue, options.PAIR_SITE_PVALUE)
        patterns = list(map(Pattern.of_motif, every))
        both_strands = query.method.both_strands
        search = PairSearch.of(patterns, len(query.motifs), both_strands, max_gap)
        is_large = len(search.firsts) > _MOST_UNSCREENED
        bins = PositionBins.covering(sets.test.length_at(0.9), sets.summit_shifts)
        counter = PairCounter(replace(search, with_contexts=not is_large), patterns, bins)

        def tallied(finder: PairFinder) -> PairFinder:
            if count := len(finder.of_block.search.firsts):
                log.info(
                    "Trying %s pairs of motifs on the %s runner", f"{count:,}", launcher.runner
                )
                scan = Scan([], both_strands, with_bed=False)
                steps.scan(launcher, scan, sets.test.sequences, extras=[finder])
            return finder

        finder = tallied(PairFinder(counter, sets.test))
        if is_large:
            finder = tallied(finder.narrowed())
        found = finder.pairs([motif.name for motif in every])
        warnings = sets.warnings + finder.warnings(len(query.motifs))
    return PairTable(found, finder.tests, tuple(warnings))


def _check_size(own: int, known: int, max_gap: int) -> None:
    count = own * known or math.comb(own + 1, 2)
    most = MOST_CELLS // (len(ORIENTATIONS) * (max_gap + 1))
    if count > most:
        raise InputError(
            f"the motifs form {count:,} pairs, and the limit is {most:,}; give a few motifs, and "
            "the library of their partners with --known, or lower --max-gap"
        )


def _check_sequences(test: SetSummary) -> None:
    distinct = len(test.draw.sequences)
    if distinct < FEWEST_SEQUENCES and not test.draw.is_partial:
        raise InputError(
            f"{test.name}: {distinct} distinct sequence{' is' if distinct == 1 else 's are'} too "
            f"few to test spacings; give at least {FEWEST_SEQUENCES}, and better hundreds"
        )
