"""A comparison from end to end: read, discover, scan, test and group."""

import logging
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mces.arrays import Floats
from mces.core.comparing import COMPARING_OPTIONS
from mces.core.options import Execution, Method
from mces.io.motifs.stored import StoredMotif
from mces.known.grouping import group_similar
from mces.known.library import KnownLibrary
from mces.motif import Motif
from mces.output import provenance
from mces.output.comparing.comparison import Comparison
from mces.output.comparing.effects import ComparedMotif
from mces.runners import open_launcher
from mces.sites.grades import scoring_panel
from mces.workflows.comparing.model import measure_effects
from mces.workflows.comparing.scores import score_pool
from mces.workflows.comparing.study import Samples, Study, read_study

log = logging.getLogger("mces")


@dataclass(frozen=True)
class Motifs:
    library: KnownLibrary | None
    discover: bool = False
    cache: Path | None = None  # of the scores, from one comparison to the next


def run_comparison(
    samples: Samples, motifs: Motifs, method: Method, execution: Execution
) -> Comparison:
    with open_launcher(execution) as launcher:
        log.info("Reading the samples")
        study = read_study(launcher, method, samples)
        library = motifs.library and motifs.library.for_assembly(study.assembly)
        found: list[Motif] = []
        warnings = study.warnings
        if motifs.discover:
            from mces.workflows.comparing.discovering import discover_in_samples

            found, more = discover_in_samples(study, method, execution)
            warnings = warnings + more
        known = library.motifs if library else []
        tested = known + [
            StoredMotif(id=own.id, name=own.consensus, matrix=np.array(own.matrix)) for own in found
        ]
        panel = scoring_panel([motif.matrix for motif in tested])
        scores, scanned = score_pool(launcher, study.pool, panel, motifs.cache)
        log.info("Testing the motifs")
        least = np.array([-np.inf] * len(known) + [own.log10_pvalue for own in found])
        (effects, *bins), more = measure_effects(study, scores, least)
        run = (
            asdict(execution)
            | {"runner": launcher.runner, "scanned": scanned}
            | launcher.describe()
        )
    return Comparison(
        warnings=tuple(warnings + more),
        _motifs=_grouped(tested, effects.z, method.both_strands),
        _effects=effects,
        _bins=bins[0] if bins else None,
        _discovered=tuple(found),
        _facts={
            "kind": study.design.kind,
            "both_strands": method.both_strands,
            "parameters": {name: getattr(method, name) for name in COMPARING_OPTIONS}
            | {"genome": samples.genome, "by": list(samples.columns) or None}
            | {"column_type": samples.column_type, "discover": motifs.discover},
            "inputs": study.inputs,
            "samples": _describe_samples(study),
            "sequences": len(study.pool),
            "loci": int(study.loci.max()) + 1,
            "known": library
            and provenance.describe_library(library)
            | {"taxon": library.taxon, "assembly": library.assembly},
            "run": run | provenance.describe_software(),
        },
    )


def _grouped(motifs: list[StoredMotif], z: Floats, both_strands: bool) -> tuple[ComparedMotif, ...]:
    """A group's best member is the one that differs most in any sample."""
    order = np.argsort(-np.abs(z).max(1), kind="stable")
    leaders = np.empty_like(order)
    leaders[order] = order[group_similar([motifs[own].matrix for own in order], both_strands)]
    return tuple(
        ComparedMotif(motif.id, motif.name, motif.family, motifs[leader].id, motif.matrix)
        for motif, leader in zip(motifs, leaders.tolist(), strict=True)
    )


def _describe_samples(study: Study) -> list[dict[str, Any]]:
    known, strong, _ = study.pool.base_counts
    holds = study.design.holds
    holders = sum(np.bincount(study.loci, own) > 0 for own in holds.T)
    is_shared = np.asarray(holders)[study.loci] > 1
    return [
        {
            "name": name,
            "regions": int(own.sum()),
            "shared": int(is_shared[own].sum()),
            "gc_content": round(float(strong[own].sum() / known[own].sum()), 4),
            "median_length": int(np.median(known[own])),
        }
        for name, own in zip(study.design.names, holds.T, strict=True)
    ]
