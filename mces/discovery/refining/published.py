"""The paper's own ending: the combined matrices are the motifs, with no refit."""

import math

import numpy as np

from mces.core.options import Method
from mces.discovery.combining.combine import cluster_substrings, informative_segment, merge_clusters
from mces.discovery.mining.substrings import Substrings
from mces.discovery.refining import tuning
from mces.discovery.refining.findings import Finding
from mces.discovery.refining.proposals import strongest
from mces.discovery.refining.shape import is_simple_repeat
from mces.discovery.refining.significance import quick_log_evalue
from mces.stats.enrichment import site_threshold
from mces.stats.sample import Sample


def combine_as_published(substrings: Substrings, sample: Sample, method: Method) -> list[Finding]:
    """The paper gives no order, so motifs come by the summed α of their substrings."""
    substrings = substrings.take(
        strongest(
            substrings, substrings.test_counts.astype(np.float64), tuning.PUBLISHED_PER_LENGTH
        )
    )
    clusters = cluster_substrings(substrings, sample.both_strands)
    clusters = merge_clusters(clusters, sample.background, sample.both_strands)
    clusters.sort(key=lambda cluster: -int(substrings.test_counts[cluster.members].sum()))
    findings: list[Finding] = []
    for cluster in clusters:
        matrix = informative_segment(cluster.counts, sample.background, method.length)
        if matrix is None or len(findings) == method.max_motifs:
            continue
        log_e = quick_log_evalue(sample, matrix)
        if log_e <= math.log(method.evalue_limit):
            threshold = site_threshold(sample, matrix)
            findings.append(
                Finding(matrix, threshold, log_e, "simple" if is_simple_repeat(matrix) else None)
            )
    return findings


def is_too_many(substrings: Substrings) -> bool:
    return bool(np.bincount(substrings.lengths, minlength=1).max() > tuning.PUBLISHED_PER_LENGTH)
