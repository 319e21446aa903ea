"""What result.json says about a run: its parameters, its inputs, and what to beware of."""

import importlib.metadata
import platform
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from mces.arrays import Ints
from mces.core.options import Method
from mces.dataset.intake import SetSummary
from mces.dataset.regions.backgrounds import GC_BINS, gc_bins
from mces.discovery.mining.thresholds import Thresholds
from mces.io.motifs.reading import MotifFile
from mces.kernels.simd import simd_in_use
from mces.known.library import KnownLibrary
from mces.motif import Motif
from mces.sites.positions import PositionBins
from mces.version import VERSION

PACKAGES = ("numpy", "mrjob", "pydivsufsort", "markov-clustering", "logomaker")
FEW_SEQUENCES = 30
MANY_UNKNOWN = 0.01  # of a set; fewer sequences without a known letter barely move a fraction
GC_GAP = 0.05
LENGTH_RATIO = 1.25
_ALLOWED_FOR = (
    "E-values and q-values allow for that; fractions and the enrichments of de novo motifs do not."
)


def describe_parameters(method: Method, thresholds: Thresholds) -> dict[str, Any]:
    """The options as given, and under "mining" the values that they came to."""
    return asdict(method) | {
        "strand": "both" if method.both_strands else "forward",
        "mining": {
            "min_length": thresholds.min_length,
            "max_length": thresholds.max_length,
            "min_frequencies": list(thresholds.min_frequencies),
            "min_growth": thresholds.min_growth,
        },
    }


def describe_set(summary: SetSummary) -> dict[str, Any]:
    bins = gc_bins(summary.draw.sequences)
    return {
        "name": summary.name,
        "sha256": summary.sha256,
        "sequences": summary.sequences,
        "letters": summary.bases,
        "gc_content": round(summary.gc_content, 4),
        "copies": summary.duplicates,
        "sampled": len(summary.draw.sequences),
        "length_quartiles": [summary.length_at(quarter / 4) for quarter in range(5)],
        "gc_histogram": np.bincount(bins[bins >= 0], minlength=GC_BINS).tolist(),
    }


def describe_library(known: MotifFile) -> dict[str, Any]:
    facts = {"name": known.source, "is_file": known.is_file, "motifs": len(known.motifs)}
    if isinstance(known, KnownLibrary) and known.taxon:
        return facts | {"taxon": known.taxon, "assembly": known.assembly}
    return facts


def describe_positions(bins: PositionBins, motifs: Sequence[Motif], counts: Ints) -> dict[str, Any]:
    sites, windows = counts.transpose(1, 0, 2).tolist()
    ids = [motif.id for motif in motifs]
    return {
        "edges": bins.edges.tolist(),
        "sites": dict(zip(ids, sites, strict=True)),
        "windows": dict(zip(ids, windows, strict=True)),
    }


def describe_software() -> dict[str, Any]:
    return {"simd": simd_in_use(), "versions": package_versions()}


def package_versions() -> dict[str, str]:
    versions = {name: importlib.metadata.version(name) for name in PACKAGES}
    return {"python": platform.python_version(), "mces": VERSION} | versions


def input_warnings(
    test: SetSummary, control: SetSummary | None, is_control_given: bool
) -> list[str]:
    warnings = []
    if test.sequences < FEW_SEQUENCES:
        warnings.append(
            f"{test.sequences} test sequence{'s are' if test.sequences > 1 else ' is'} too few to "
            "show a motif by counting; `mces pms` searches so small a set exactly."
        )
    for role, summary in (("test", test), ("control", control if is_control_given else None)):
        if summary and summary.unknown_sequences >= MANY_UNKNOWN * summary.sequences:
            warnings.append(
                f"{summary.unknown_sequences:,} of the {summary.sequences:,} {role} sequences are "
                "all N or masked. They count in the fractions, as sequences without a site."
            )
        if summary and summary.duplicates:
            about = "About " if summary.draw.is_partial else ""
            warnings.append(
                f"{about}{summary.duplicates:,} of the {summary.sequences:,} {role} sequences are "
                "duplicates or near duplicates of others, and count once in the tests."
            )
    if control is None:
        return warnings
    if test.sha256 == control.sha256:
        warnings.append("The control is the same file as the test set.")
    if abs(test.gc_content - control.gc_content) > GC_GAP:
        warnings.append(
            f"GC content is {test.gc_content:.0%} in the test set and {control.gc_content:.0%} in "
            f"the control. {_ALLOWED_FOR}"
        )
    lengths = test.bases / test.sequences, control.bases / control.sequences
    if max(lengths) > LENGTH_RATIO * min(lengths):
        warnings.append(
            f"Sequences average {lengths[0]:,.0f} bp in the test set and {lengths[1]:,.0f} bp in "
            f"the control. {_ALLOWED_FOR}"
        )
    return warnings
