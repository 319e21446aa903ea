"""Tests every motif against every sample, a few motifs at a time."""

import math

import numpy as np
from scipy.special import log_ndtr

from mces.arrays import Floats
from mces.core.progress import showing_progress
from mces.dataset.samples.design import Design
from mces.output.comparing.effects import Effects
from mces.sites.grades import graded
from mces.stats.association import Association, Response
from mces.stats.balance import log10_qvalues
from mces.stats.covariates import Covariates
from mces.workflows.comparing.scores import Scores
from mces.workflows.comparing.study import Study

_CELLS_AT_ONCE = 3_000_000  # motifs times sequences
_DECIMALS = 3
_TWICE = math.log10(2)  # for two tails
_LITTLE_LEFT = 0.1  # of a sample's variance, once the covariates have explained theirs
_UNITS = {
    "labels": "log2 enrichment",
    "values": "value over other samples per site",
    "counts": "fraction of expected count per site",
    "signed": "change in value per site",
}


def measure_effects(
    study: Study, scores: Scores, least_log10_pvalues: Floats
) -> tuple[list[Effects], list[str]]:
    """The effects in the samples, then for a signed column those in its bins; and the warnings.

    A motif that was discovered in these very sequences gets no lower p-value than its search gave.
    """
    designs = [study.design, *([study.design.binned()] if study.design.kind == "signed" else [])]
    covariates = Covariates.of(study.pool.base_counts)
    responses = [Response.of(own.table, own.kind == "labels", covariates) for own in designs]
    tests = [Association(response, covariates, study.loci) for response in responses]
    motifs, step = len(least_log10_pvalues), max(8, _CELLS_AT_ONCE // len(study.pool))
    measured = [np.empty((2, motifs, len(design.names))) for design in designs]
    first = 0
    with showing_progress("  Tested", lambda: first / max(motifs, 1)):
        for first in range(0, motifs, step):
            grades = graded(scores.rows(first, min(first + step, motifs)))
            for test, own in zip(tests, measured, strict=True):
                own[:, first : first + step] = test.test(grades)
    effects = [
        effects_of(design, effect, z, least_log10_pvalues)
        for design, (effect, z) in zip(designs, measured, strict=True)
    ]
    return effects, _warnings(study.design, responses[0])


def effects_of(design: Design, effect: Floats, z: Floats, least: Floats | None = None) -> Effects:
    """Rounding first keeps the last bits of a matrix product out of the order of the rows."""
    z = z.round(_DECIMALS) + 0.0  # and no zero is negative
    order = np.argsort(-np.abs(z), None)
    adjusted = np.empty(z.shape)
    adjusted.flat[order] = log10_qvalues(log_ndtr(-np.abs(z.flat[order])) / math.log(10) + _TWICE)
    scales = 10 ** (3 - np.floor(np.log10(np.maximum(np.abs(effect), 1e-300))))  # four digits
    return Effects(
        samples=tuple(design.names),
        unit=_UNITS[design.kind],
        effect=np.where(z == 0, 0, np.rint(effect * scales) / scales),
        z=z,
        log10_qvalue=adjusted if least is None else np.maximum(adjusted, least[:, None]),
    )


def _warnings(design: Design, response: Response) -> list[str]:
    table = design.table
    if design.kind == "labels":
        centred = table - response.weights * (table.sum(0) / table.sum())
    else:
        centred = np.nan_to_num(table - np.nanmean(table, 0))
    whole, left = (centred**2).sum(0), (response.residuals**2).sum(0)
    warnings = []
    for name, before, after in zip(design.names, whole, left, strict=True):
        if before < 1e-12:
            warnings.append(f"Sample {name!r} is the same as the others, so no motif can differ.")
        elif after < _LITTLE_LEFT * before:
            warnings.append(
                f"GC content, CpG content and length explain {1 - after / before:.0%} of what sets "
                f"{name!r} apart. Few regions are alike in those, so real motifs may be missed."
            )
    return warnings
