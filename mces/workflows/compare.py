"""The one call that compares samples from Python."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from mces.core import options
from mces.core.comparing import COLUMN_TYPES, wanted_columns
from mces.core.keywords import names_keywords
from mces.core.options import Execution, Method
from mces.errors import InputError, OptionError
from mces.io.genome.locating import locate_genome
from mces.io.sources import Input
from mces.known.library import open_library, require_library
from mces.output.comparing.comparison import Comparison
from mces.workflows.comparing.arguments import FrameFile, in_rows, named_sources
from mces.workflows.comparing.pipeline import Motifs, run_comparison
from mces.workflows.comparing.study import Samples

if TYPE_CHECKING:
    import pandas as pd

_Path = str | os.PathLike[str]


@names_keywords
def compare(
    *samples: "_Path | Iterable[_Path] | Mapping[str, Input] | pd.DataFrame",
    by: str | int | Sequence[str | int] | None = None,
    column_type: str | None = None,
    genome: _Path | None = None,
    size: int | str | None = None,
    top_peaks: int | None = None,
    mask_lower_case: bool = False,
    exclude: _Path | None = None,
    peak_format: str | None = None,
    summit_column: str | int | None = None,
    rank_by: str | int | None = None,
    one_based: bool | None = None,
    known: _Path | Literal[False] | None = None,
    taxon: str | None = None,
    discover: bool = False,
    strand: str | None = None,
    seed: int = options.DEFAULT_SEED,
    runner: str = "auto",
    conf: _Path | None = None,
    threads: int | None = None,
    block_size: int | str = options.DEFAULT_BLOCK_SIZE,
) -> Comparison:
    """Differential motif enrichment: finds the motifs that set each sample apart from the others.

    The keywords are the options of `mces compare`, and None chooses the default.

    Args:
        samples: The paths of two or more files of peaks or sequences, alone or in a list; or a
            dict that gives each sample's name a path or a list of sequences. With `by`, one table
            of regions: a path or a data frame.
        by: The table's column of labels, its columns of numbers, or its one signed column. Each
            is a heading or a number from 1.
        column_type: "labels", "values" or "counts", where the cells do not show it.
        genome: FASTA or 2bit, to read peaks and tables with.
        size: The width in bp of the window around each summit (200), or "given" for whole regions.
        top_peaks: Use only so many of each file's strongest peaks.
        mask_lower_case: Leave soft-masked bases out.
        exclude: A blacklist. The regions that touch it are dropped.
        peak_format, summit_column, rank_by, one_based: How to read the peaks, as for `discover`.
        known: A motif file, or the folder of a result. None is JASPAR, and False is no library.
        taxon: Limits the library, as "vertebrates" does. By default a common genome shows it.
        discover: Add the motifs that de novo discovery finds in each sample against the others.
        strand: "both", or "given" as for RNA.
        seed: For `discover`.
        runner, conf, threads, block_size: Where and how fast the scan runs, as for `discover`.

    Raises:
        McesError: For anything that the caller can mend.

    >>> import mces
    >>> files = "data/example/test.fa", "data/example/control.fa"
    >>> table = mces.compare(*files, known=False, discover=True).to_frame()
    >>> best = table.iloc[0]
    >>> best["motif"], best["sample"], bool(best["z"] > 10)
    ('test.motif_1', 'test', True)
    """
    method = Method(
        seed=seed,
        strand=strand,
        taxon=taxon,
        mask_lower_case=bool(mask_lower_case),
        size=size,
        top_peaks=top_peaks,
        exclude=exclude,
        peak_format=peak_format,
        summit_column=summit_column,
        rank_by=rank_by,
        one_based=one_based,
    )
    method.check_inputs(has_genome=genome is not None)
    execution = Execution.of(runner=runner, conf=conf, threads=threads, block_size=block_size)
    columns = wanted_columns(by)
    _check_table_options(bool(columns), column_type, genome is not None)
    sources = named_sources(samples, bool(columns))
    for source in sources.values():
        columns = source.columns(columns) if isinstance(source, FrameFile) else columns
    located = None if genome is None else locate_genome(genome)
    library = (open_library if discover else require_library)(known, method.taxon)
    try:
        comparison = run_comparison(
            Samples(sources, located, columns, column_type),
            Motifs(library, bool(discover)),
            method,
            execution,
        )
    except InputError as error:
        error.args = (in_rows(str(error)),)
        raise
    return replace(comparison, warnings=tuple(map(in_rows, comparison.warnings)))


def _check_table_options(has_columns: bool, column_type: str | None, has_genome: bool) -> None:
    if column_type not in (None, *COLUMN_TYPES):
        choices = ", ".join(COLUMN_TYPES)
        raise OptionError(f"--column-type must be one of {choices}, not {column_type!r}")
    if column_type and not has_columns:
        raise OptionError("--column-type is for a table, and needs --by")
    if has_columns and not has_genome:
        raise OptionError("--by is for a table of regions, and needs --genome")
