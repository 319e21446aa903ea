"""The one call that finds motifs from Python."""

import os
from typing import Literal

from mces.core import options
from mces.core.keywords import names_keywords
from mces.core.options import Execution, Method
from mces.io.motifs.reading import MotifFile, read_motifs
from mces.io.sources import Input, as_source, check_one_stdin, checked_file
from mces.known.jaspar import load_jaspar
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
    known: str | os.PathLike[str] | Literal[False] | None = None,
    length: int | None = None,
    strand: str | None = None,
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
    """Finds the motifs that set `test` apart from `control`.

    Each set is the path or `hdfs://` URI of a FASTA file, or a list of sequences as strings. With
    a `genome` it can be a peak file. Without a control, one is drawn from the genome, or else the
    test sequences are shuffled. Motifs are named after the file `known`, or after JASPAR if that
    is installed, unless `known` is False.

    The options are those of `mces run`; None chooses the default. Raises a `McesError` for
    anything that the caller can mend.
    """
    method = Method(
        seed=seed,
        length=length,
        min_length=min_length,
        max_length=max_length,
        min_frequency=min_frequency,
        min_growth=min_growth,
        strand=strand,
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
    )
    method.check_inputs(has_genome=genome is not None, has_control=control is not None)
    execution = Execution.of(
        runner=runner, conf=conf, threads=threads, block_size=block_size, relaxation=relaxation
    )
    check_one_stdin(test, control, genome, known, exclude)
    given = Given(
        as_source(test, "test"),
        None if control is None else as_source(control, "control"),
        None if genome is None else checked_file(genome, "--genome").name,
        _library(known),
    )
    return run_pipeline(given, method, execution)


def _library(known: str | os.PathLike[str] | Literal[False] | None) -> MotifFile | None:
    if known is None:
        return load_jaspar()
    return None if known is False else read_motifs(checked_file(known, "--known"))
