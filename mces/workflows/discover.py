"""The one call that finds motifs from Python."""

import os
from typing import Literal

from mces.core import options
from mces.core.keywords import names_keywords
from mces.core.options import Execution, Method
from mces.io.genome.locating import locate_genome
from mces.io.sources import Input, as_source, check_one_stdin
from mces.known.library import open_library
from mces.result import Result
from mces.workflows.pipeline import Given, run_pipeline


@names_keywords
def discover(
    test: Input,
    control: Input | None = None,
    *,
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
    known: str | os.PathLike[str] | Literal[False] | None = None,
    taxon: str | None = None,
    enrich: bool = True,
    length: int | None = None,
    strand: str | None = None,
    rna: bool = False,
    max_motifs: int = options.DEFAULT_MAX_MOTIFS,
    max_evalue: float | None = None,
    seed: int = options.DEFAULT_SEED,
    as_published: bool = False,
    min_length: int | None = None,
    max_length: int | None = None,
    min_frequency: float | None = None,
    min_growth: float | None = None,
    relaxation: float | None = None,
    runner: str = "auto",
    conf: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    block_size: int | str = options.DEFAULT_BLOCK_SIZE,
) -> Result:
    """De novo motif discovery: finds the motifs that set `test` apart from `control`.

    The keywords are the options of `mces run`, and None chooses the default.

    Args:
        test: The path or URI of a file of sequences, or a list of sequences as strings. With a
            `genome`, the file may hold peaks.
        control: Likewise. Without one, controls are drawn from the genome, or else the test
            sequences are shuffled.
        genome: To read peaks with: FASTA, 2bit, a folder of FASTA files, or a name such as "hg38".
        size: The width in bp of the window around each summit (100), or "given" for whole peaks.
        top_peaks: Use only so many of the strongest peaks.
        background: Where controls come from: "genome", "flanks" or "shuffle".
        mask_lower_case: Leave soft-masked bases out.
        exclude: A blacklist. The peaks and controls that touch it are dropped.
        peak_format: Such as "narrowPeak", where the file does not show it.
        summit_column: The heading or number of the column of summits, or "none" for centres.
        rank_by: The column that ranks the peaks, with a direction as in "padj:low".
        one_based: Whether the peak file's first base is 1, where the file does not show it.
        ranked: The test set is in order of strength, strongest first.
        known: The motifs to name the found ones after: JASPAR if it is installed, or False for
            none. They never change what is found.
        taxon: Only the known motifs of "vertebrates", "plants", "insects" and so on, or "all". By
            default JASPAR is limited to the genome's taxon, if that is a common assembly.
        enrich: Also test the known motifs, as `mces.enrich` does.
        length: The exact width of the motifs. By default each finds its own.
        strand: "both", or "forward" for the given strand alone.
        rna: Show U for T, and search one strand. Sequences that have U are always shown so.
        max_motifs: Report no more than this.
        max_evalue: Report no motif with a higher E-value (0.05).
        seed: Decides the controls and the sample.
        as_published: Use the MCES paper's method and parameters, with no refit.
        min_length: Of the substrings that are mined.
        max_length: Likewise, up to 32.
        min_frequency: The least fraction of the test sequences that hold such a substring (ρ_f).
        min_growth: The least ratio of that fraction to the control's (ρ_g).
        relaxation: Mappers emit from this many times ρ_f (λ). Neither it nor the options below
            change the result.
        runner: "auto", "inline", "local", "hadoop" or "spark".
        conf: A file of mrjob's settings, for the last two.
        threads: By default, the cores that may be used.
        block_size: The bases in a block, such as 170_000 or "20M".

    Raises:
        McesError: For anything that the caller can mend.

    >>> import mces
    >>> result = mces.discover("data/example/test.fa", "data/example/control.fa", known=False)
    >>> best = result.motifs[0]
    >>> best.width, best.evalue < 1e-50
    (12, True)
    """
    method = Method(
        seed=seed,
        length=length,
        min_length=min_length,
        max_length=max_length,
        min_frequency=min_frequency,
        min_growth=min_growth,
        strand=strand,
        rna=bool(rna),
        max_motifs=max_motifs,
        max_evalue=max_evalue,
        as_published=bool(as_published),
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
        taxon=taxon,
    )
    method.check_inputs(has_genome=genome is not None, has_control=control is not None)
    execution = Execution.of(
        runner=runner, conf=conf, threads=threads, block_size=block_size, relaxation=relaxation
    )
    check_one_stdin(test, control, genome, known, exclude)
    given = Given(
        as_source(test, "test"),
        None if control is None else as_source(control, "control"),
        None if genome is None else locate_genome(genome),
        open_library(known, method.taxon),
        bool(enrich),
    )
    return run_pipeline(given, method, execution)
