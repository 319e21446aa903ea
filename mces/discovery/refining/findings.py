"""What the search knows of each motif, and the order in which they are reported."""

from collections.abc import Sequence
from dataclasses import dataclass

from mces.arrays import Floats
from mces.discovery.refining import tuning
from mces.discovery.refining.fitting import Finished
from mces.discovery.refining.optimism import Optimism, measure_optimism
from mces.discovery.refining.shape import is_simple_repeat
from mces.discovery.refining.significance import Surrogate
from mces.discovery.refining.similarity import is_variant, resemblance


@dataclass(frozen=True)
class Finding:
    """A matrix as published has neither a surrogate nor a measure of its optimism."""

    matrix: Floats
    threshold: float  # in nats, against the sample's background
    log_evalue: float
    repeat: str | None
    surrogate: Surrogate | None = None  # the best one for a test on the whole sets
    optimism: Optimism | None = None
    fraction: float = 0  # of the sequences that it was fitted on, that hold a site
    is_rare: bool = False  # fitted on stretches that were gathered from all blocks
    follows_composition: bool = False  # so its E-value is that against local shuffles, if worse

    @property
    def masked_flank(self) -> int:
        return tuning.LONG_REPEAT_FLANK if self.repeat == "long" else 0


def finding_of(
    finished: Finished, threshold: float, log_evalue: float, surrogate: Surrogate
) -> Finding:
    matrix, polish = finished.model.matrix, finished.polish
    repeat = "simple" if is_simple_repeat(matrix) else "long" if finished.is_in_repeat else None
    optimism = measure_optimism(polish, matrix, threshold)
    return Finding(
        matrix, threshold, log_evalue, repeat, surrogate, optimism, finished.model.fraction
    )


def ranked(findings: Sequence[Finding], most: int, *, is_rna: bool = False) -> list[Finding]:
    """By E-value, with repeats last, unless one is by far the strongest of all."""
    order: list[Finding] = []
    for found in sorted(findings, key=lambda found: (bool(found.repeat), found.log_evalue)):
        # A motif can outrank a piece of itself that was found before it.
        if not any(is_variant(found.matrix, better.matrix) for better in order):
            order.append(found)
    if order:
        best = min(range(len(order)), key=lambda rank: order[rank].log_evalue)
        rivals = [
            found.log_evalue
            for found in order
            # A repeat's imperfect runs make a motif of their own.
            if not found.repeat and resemblance(found.matrix, order[best].matrix) < tuning.AKIN
        ]
        is_usual = is_rna and order[best].repeat == "simple"
        lead = tuning.DOMINANT_RNA_REPEAT if is_usual else tuning.DOMINANT_REPEAT
        if order[best].log_evalue < lead * min([-1, *rivals]):
            order.insert(0, order.pop(best))
    return order[:most]
