"""The one call that tests known motifs from Python."""

import logging
import os
from dataclasses import asdict

from mces.core import options
from mces.core.keywords import names_keywords
from mces.core.options import Execution, Method
from mces.dataset.intake import SetSummary
from mces.errors import InputError
from mces.io.genome.locating import locate_genome
from mces.io.sources import Input, as_source, check_one_stdin
from mces.known.library import require_library
from mces.output import provenance
from mces.output.enrichment import Enrichment
from mces.runners import open_launcher
from mces.sites.scanning import Scan
from mces.workflows import steps
from mces.workflows.inputs import take_in_pair
from mces.workflows.survey import Survey

log = logging.getLogger("mces")

FEWEST_SEQUENCES = 15


@names_keywords
def enrich(
    test: Input,
    control: Input | None = None,
    *,
    known: str | os.PathLike[str] | None = None,
    taxon: str | None = None,
    genome: str | os.PathLike[str] | None = None,
    size: int | str | None = None,
    top_peaks: int | None = None,
    background: str | None = None,
    mask_lower_case: bool = False,
    exclude: str | os.PathLike[str] | None = None,
    peak_format: str | None = None,
    summit_column: str | int | None = None,
    rank_by: str | int | None = None,
    one_based: bool | None = None,
    ranked: bool = False,
    strand: str | None = None,
    rna: bool = False,
    seed: int = options.DEFAULT_SEED,
    runner: str = "auto",
    conf: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    block_size: int | str = options.DEFAULT_BLOCK_SIZE,
) -> Enrichment:
    """Tests every motif of a library for enrichment in `test`, against `control`.

    The keywords are the options of `mces enrich`, and None chooses the default.

    Args:
        test: The path or URI of a file of sequences, or a list of sequences as strings. With a
            `genome`, the file may hold peaks.
        control: Likewise. Without one, controls are drawn from the genome, or else the test
            sequences are shuffled.
        known: A file or folder of motifs, or IUPAC words. By default JASPAR, if it is installed.
        taxon: Only the motifs of "vertebrates", "plants", "insects" and so on, or "all". By
            default JASPAR is limited to the genome's taxon, if that is a common assembly.
        genome, size, top_peaks, background, mask_lower_case, exclude: As for `mces.discover`.
        peak_format, summit_column, rank_by, one_based, ranked: Likewise, on reading peaks.
        strand, rna, seed: Likewise.
        runner, conf, threads, block_size: Likewise. They never change the result.

    Raises:
        McesError: For anything that the caller can mend.

    >>> import mces
    >>> found = mces.enrich("data/example/test.fa", "data/example/control.fa", known="TGASTCA")
    >>> [(motif.known_id, motif.is_significant) for motif in found.motifs]
    [('TGASTCA', False)]
    """
    method = Method(
        taxon=taxon,
        seed=seed,
        strand=strand,
        rna=bool(rna),
        mask_lower_case=bool(mask_lower_case),
        size=size,
        top_peaks=top_peaks,
        background=background,
        exclude=exclude,
        peak_format=peak_format,
        summit_column=summit_column,
        rank_by=rank_by,
        one_based=one_based,
        ranked=bool(ranked),
    )
    method.check_inputs(has_genome=genome is not None, has_control=control is not None)
    execution = Execution.of(runner=runner, conf=conf, threads=threads, block_size=block_size)
    check_one_stdin(test, control, genome, known, exclude)
    sources = as_source(test, "test"), None if control is None else as_source(control, "control")
    located = None if genome is None else locate_genome(genome)
    library = require_library(known, method.taxon)
    with open_launcher(execution) as launcher:
        log.info("Reading the sequences")
        sets = take_in_pair(launcher, method, *sources, located)
        for summary in filter(None, (sets.test, sets.control)):
            _check_enough(summary)
        library = library.for_assembly(sets.assembly)
        log.info("Testing %s on the %s runner", library.description, launcher.runner)
        survey = Survey(library, sets, method)
        sequences = sets.test.sequences + (sets.control or sets.test).sequences
        steps.scan(launcher, Scan([], method.both_strands), sequences, [survey])
        run = {"runner": launcher.runner} | provenance.describe_software()
    strands = "both" if method.both_strands else "forward"
    parameters = asdict(method) | {"strand": strands, "genome": located}
    survey.analyse(execution.threads)
    return survey.enrichment(parameters, asdict(execution) | run)


def _check_enough(summary: SetSummary) -> None:
    distinct = len(summary.draw.sequences)
    if distinct < FEWEST_SEQUENCES:
        kind = "" if distinct == summary.sequences else " distinct"
        raise InputError(
            f"{summary.name}: {distinct}{kind} sequence{'s are' if distinct > 1 else ' is'} too "
            f"few to show an enrichment, which takes at least {FEWEST_SEQUENCES}; "
            "`mces scan` lists the sites in so small a set"
        )
