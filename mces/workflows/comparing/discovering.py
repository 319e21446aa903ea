"""`--discover`: de novo motifs of each sample against the others."""

import logging
from dataclasses import replace

import numpy as np

from mces.arrays import Flags
from mces.core.options import Execution, Method
from mces.dataset.samples.pool import Pool
from mces.motif import Motif
from mces.workflows.comparing.study import Study
from mces.workflows.pipeline import Given, run_pipeline

log = logging.getLogger("mces")

_MOST_MOTIFS = 5  # of one sample
_MOST_BASES = (2_000_000, 4_000_000)  # of the sample, and of the others
_FEWEST_SEQUENCES = 30
_EVALUE = 0.02  # for all samples together


def discover_in_samples(
    study: Study, method: Method, execution: Execution
) -> tuple[list[Motif], list[str]]:
    """The motifs, with E-values for the searches of all samples together, and the warnings.

    Each search is bounded, and runs on this machine: on a cluster its jobs would mostly wait.
    """
    design, pool = study.design.extremes(), study.pool
    searches = len(design.names)
    search = Method(
        seed=method.seed,
        strand=method.strand,
        max_motifs=_MOST_MOTIFS,
        max_evalue=_EVALUE / searches,
    )
    found, warnings = [], []
    for name, is_own in zip(design.names, design.holds.T, strict=True):
        is_other = ~np.isin(study.loci, study.loci[is_own])
        if 2 * is_other.sum() < min(is_own.sum(), (~is_own).sum()):
            is_other = ~is_own  # the others lie on the same regions, as alleles do
        if min(is_own.sum(), is_other.sum()) < _FEWEST_SEQUENCES:
            warnings.append(f"Nothing was discovered in {name!r}: too few regions tell it apart.")
            continue
        log.info("Discovering motifs in %r against the others", name)
        test, control = (
            pool.source(_bounded(pool, own, most))
            for own, most in zip((is_own, is_other), _MOST_BASES, strict=True)
        )
        here = Execution(runner="inline", threads=execution.threads)
        level = log.level
        log.setLevel(max(level, logging.WARNING) if level != logging.DEBUG else level)
        try:
            result = run_pipeline(Given(test, control, None, None), search, here)
        finally:
            log.setLevel(level)
        stem = "_".join(name.replace("=", " ").split())
        found += [
            replace(
                motif,
                id=f"{stem}.{motif.id}",
                log10_evalue=motif.log10_evalue + float(np.log10(searches)),
            )
            for motif in result.motifs
        ]
    return found, warnings


def _bounded(pool: Pool, wanted: Flags, most: int) -> Flags:
    """Those with the lowest hashes."""
    rows = np.flatnonzero(wanted)
    rows = rows[np.argsort(pool.hashes[rows])]
    fit = max(_FEWEST_SEQUENCES, int((np.cumsum(pool.base_counts[0][rows]) <= most).sum()))
    return np.isin(np.arange(len(pool)), rows[:fit])
