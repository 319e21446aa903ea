"""Lists the sites of given motifs in any sequences, from a few peaks to a whole genome."""

import os
import tempfile
from typing import Any

from mces.core import options
from mces.core.keywords import names_keywords
from mces.errors import JobError
from mces.io.sources import Input
from mces.io.spool import Spool
from mces.io.streams import count_lines
from mces.workflows.listing import site_rows
from mces.workflows.queries import Motifs, pose
from mces.workflows.site_table import SiteTable


@names_keywords
def scan(
    motifs: Motifs,
    test: Input | None = None,
    *,
    genome: str | os.PathLike[str] | None = None,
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
    runner: str = "auto",
    conf: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    block_size: int | str = options.DEFAULT_BLOCK_SIZE,
) -> SiteTable:
    """Finds every site of the motifs, as `mces scan` does.

    Args:
        motifs: A `Result` or its folder, `Motif`s, a motif file or library, or IUPAC words. A
            result brings its own `strand`, `size` and `mask_lower_case` as defaults.
        test: The path of a file of sequences, or a list of sequences as strings. With a `genome`,
            the file may hold peaks. Without `test`, the whole genome is scanned.
        genome: FASTA or 2bit.
        pvalue: Set each threshold so that a random window passes with this chance on one strand.
            By default a motif keeps its own threshold, and one that has none gets 0.0001.
        strand, size, top_peaks, mask_lower_case, exclude: As for `discover`.
        peak_format, summit_column, rank_by, one_based: Likewise.
        runner, conf, threads, block_size: Likewise. They never change the result.

    Raises:
        McesError: For anything that the caller can mend.

    >>> import mces
    >>> [(s.record, s.start, s.strand) for s in mces.scan("GATAAG", ["ccGATAAG", "CTTATCcc"])]
    [(1, 2, '+'), (2, 0, '-')]
    """
    keywords: dict[str, Any] = locals()
    request = pose(motifs, test, keywords)
    warnings: list[str] = []
    lines = 0
    try:
        with tempfile.TemporaryFile() as file:
            for rows in site_rows(request, warnings, as_bed=False):
                file.write(rows)
                lines += count_lines(rows)
            table = Spool(os.dup(file.fileno()))
    except OSError as error:
        raise JobError(
            f"{tempfile.gettempdir()}: {error.strerror or error}; the sites are kept in TMPDIR"
        ) from error
    return SiteTable(request.query.motifs, tuple(warnings), table, lines - 1)
