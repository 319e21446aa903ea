"""Algorithm 3: clusters of substrings become matrices, and clusters of those become motifs."""

from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.matrices import information, resized, to_probabilities
from mces.discovery.combining.alignment import Alignment, align
from mces.discovery.combining.mcl import markov_clusters
from mces.discovery.combining.similarity import matrix_graph, substring_graph
from mces.discovery.mining.substrings import Substrings

DISPERSIVE = 5  # a cluster of no more substrings than this is dissolved
MIN_INFORMATION = 0.1
MOST_DISPERSIVE = 2000  # MCL takes cubic time


@dataclass(frozen=True)
class Cluster:
    counts: Floats  # of bases in each column; a substring weighs its α
    members: Ints  # rows of the substrings


def cluster_substrings(
    substrings: Substrings, both_strands: bool, least_similarity: float = 0
) -> list[Cluster]:
    """Stage 1: each length alone, then the dispersive substrings of all lengths together.

    The substrings come strongest first.
    """
    clusters = []
    dispersive: list[Ints] = [np.empty(0, np.int64)]
    for _, rows in substrings.rows_by_length():
        valid, left_over = _cluster(substrings, rows, both_strands, least_similarity)
        clusters += valid
        dispersive += left_over
    rows = np.sort(np.concatenate(dispersive))[:MOST_DISPERSIVE]
    return clusters + _cluster(substrings, rows, both_strands, least_similarity)[0]


def merge_clusters(
    clusters: list[Cluster], background: Floats, both_strands: bool
) -> list[Cluster]:
    """Stage 2: one combined matrix for each cluster of matrices."""
    if not clusters:
        return []
    graph = matrix_graph([cluster.counts for cluster in clusters], background, both_strands)
    merged = []
    for nodes in markov_clusters(graph.similarity):
        alignment = align(graph.among(nodes))
        parts = [clusters[node] for node in nodes[alignment.nodes]]
        counts = np.zeros(((alignment.starts + graph.widths[nodes[alignment.nodes]]).max(), 4))
        for part, start, flipped in zip(parts, alignment.starts, alignment.flipped, strict=True):
            located = part.counts[::-1, ::-1] if flipped else part.counts
            counts[start : start + len(located)] += located
        merged.append(Cluster(counts, np.concatenate([part.members for part in parts])))
    return merged


def informative_segment(counts: Floats, background: Floats, length: int | None) -> Floats | None:
    """The most informative `length` columns, or all but the uninformative ends."""
    # Where few substrings reach, the rest count as background. A lone letter would look certain.
    missing = counts.sum(1).max() - counts.sum(1, keepdims=True)
    bits = information(to_probabilities(counts + missing * background, background), background)
    if length:
        sums = np.convolve(bits, np.ones(length), "valid")
        first = int(sums.argmax()) if len(bits) >= length else (len(bits) - length) // 2
        return resized(to_probabilities(counts, background), first, first + length, background)
    kept = np.flatnonzero(bits >= MIN_INFORMATION)
    return to_probabilities(counts[kept[0] : kept[-1] + 1], background) if len(kept) else None


def _cluster(
    substrings: Substrings, rows: Ints, both_strands: bool, least_similarity: float
) -> tuple[list[Cluster], list[Ints]]:
    graph = substring_graph(substrings.take(rows), both_strands)
    graph.similarity[graph.similarity < least_similarity] = 0
    valid, dispersive = [], []
    for nodes in markov_clusters(graph.similarity):
        if len(nodes) <= DISPERSIVE:
            dispersive.append(rows[nodes])
            continue
        alignment = align(graph.among(nodes))
        members = rows[nodes[alignment.nodes]]
        valid.append(Cluster(_count_letters(substrings.take(members), alignment), members))
    return valid, dispersive


def _count_letters(substrings: Substrings, alignment: Alignment) -> Floats:
    lengths = substrings.lengths.astype(np.int64)
    rows, places = np.nonzero(np.arange(lengths.max()) < lengths[:, None])
    flipped = alignment.flipped[rows]
    from_the_end = np.where(flipped, places, lengths[rows] - 1 - places).astype(np.uint64)
    bases = (substrings.words[rows] >> 2 * from_the_end & 3).astype(np.int64) ^ 3 * flipped
    columns = alignment.starts[rows] + places
    cells = np.bincount(4 * columns + bases, substrings.test_counts[rows], 4 * (columns.max() + 1))
    return cells.reshape(-1, 4).astype(float)
