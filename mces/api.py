"""The one call that finds motifs from Python."""

import os

from mces import options
from mces.io.sources import Input, as_source
from mces.options import Execution, Method
from mces.pipeline import run_pipeline
from mces.result import Result


def discover(
    test: Input,
    control: Input | None = None,
    *,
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

    Each set is the path or `hdfs://` URI of a FASTA file, or a list of sequences as strings.
    Without a control, the test sequences are shuffled. The options are those of `mces run`; None
    chooses the default. Raises a `McesError` for anything that the caller can mend.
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
    )
    execution = Execution(
        runner=runner,
        conf=os.fspath(conf) if isinstance(conf, os.PathLike) else conf,
        threads=options.usable_cores() if threads is None else threads,
        block_size=options.parse_size(block_size),
        relaxation=relaxation,
    )
    sources = as_source(test, "test"), None if control is None else as_source(control, "control")
    return run_pipeline(*sources, method, execution)
