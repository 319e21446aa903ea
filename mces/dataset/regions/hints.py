"""Signs that the peaks were called on another assembly than the genome's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mces.core.options import DEFAULT_SIZE
from mces.dataset.regions.intervals import Intervals
from mces.errors import InputError
from mces.io.genome.reading import Genome
from mces.motif import Motif

_MOST_WINDOWS = 2000  # that are looked at
_MIDDLE = 100  # bases of each
_FEWEST_IN_GAPS = 3
_RARE = 0.005  # no read aligns in a gap, but 1% to 5% of a mammal's positions lie in one
_CENTRAL = -2  # log10 of the p-value
_STRONG = -4  # log10 of the E-value
_ADVICE = "check that the genome is the assembly that the reads were aligned to"


def gap_warnings(windows: Intervals, genome: Genome, source: str) -> list[str]:
    """The genome must have been opened with its lower-case bases."""
    looked_at = windows.take(slice(0, None, -(-len(windows) // _MOST_WINDOWS)))
    margins = np.maximum(looked_at.lengths - _MIDDLE, 0) // 2
    cut = genome.cut(looked_at.chromosomes, looked_at.starts + margins, looked_at.ends - margins)
    in_gaps = np.flatnonzero(cut.counts_of([0, 1, 2, 3]) == 0)
    if len(in_gaps) < max(_FEWEST_IN_GAPS, _RARE * len(looked_at)):
        return []
    first = in_gaps[0]
    name = genome.names[looked_at.chromosomes[first]]
    count = f"{len(in_gaps):,} of the {len(windows):,}"
    if len(looked_at) < len(windows):
        count = f"about {len(in_gaps) / len(looked_at):.1%} of the"
    message = (
        f"{source}: {count} peaks lie in gaps (runs of N) of {genome.source}, as at "
        f"{name}:{looked_at.starts[first] + 1}-{looked_at.ends[first]}. Unless that genome is "
        f"hard-masked, the peaks may be of another assembly: {_ADVICE}"
    )
    if len(in_gaps) == len(windows):
        raise InputError(message)
    return [f"{message}."]


def summit_warnings(motifs: Sequence[Motif], test: dict[str, Any], size: object) -> list[str]:
    """`test` describes the test set, as result.json does."""
    if "peaks" not in test:
        return []
    # Around the middle of an open or broad region, even true motifs are spread evenly. A default
    # window is too narrow to show that co-factors gather, so there a strong one is sign enough.
    has_summits = test["peaks"]["has_summits"]
    is_narrow = size is None or (isinstance(size, int) and size <= DEFAULT_SIZE)
    for motif in motifs:
        pvalue = motif.log10_centrality_pvalue
        if pvalue is not None and pvalue < _CENTRAL:
            return []
        is_strong = is_narrow and motif.log10_evalue < _STRONG
        if not motif.repeat and (is_strong or pvalue is None or not has_summits):
            return []
    return [
        f"{test['name']}: no motif lies at the summits. The peaks may be weak, or of another "
        f"assembly than {test['peaks']['genome']}: {_ADVICE}."
    ]
