"""The paper's two similarities, as graphs that also say how each pair aligns."""

from collections.abc import Sequence

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.core.matrices import to_probabilities
from mces.discovery.combining.alignment import Graph
from mces.discovery.mining.substrings import Substrings

SEGMENT = 6  # l_s


def substring_graph(substrings: Substrings, both_strands: bool) -> Graph:
    """sim_str of equation (4): the longest overlap, over the length of the union."""
    overlaps, offsets, flips = kernels.find_overlaps(
        substrings.words, substrings.lengths, both_strands
    )
    widths = substrings.lengths.astype(np.int16)
    return Graph(overlaps / (widths[:, None] + widths - overlaps), offsets, flips, widths)


def matrix_graph(counts: Sequence[Floats], background: Floats, both_strands: bool) -> Graph:
    """sim_pwm of equation (6): the best sum of ALLR (5) over a segment. Edges are positive."""
    size = len(counts)
    widths = np.array([len(matrix) for matrix in counts])
    strands = [counts, [matrix[::-1, ::-1] for matrix in counts]][: 1 + both_strands]
    padded = np.zeros((size, len(strands), max(SEGMENT, widths.max()), 4))
    for strand, matrices in enumerate(strands):
        for node, matrix in enumerate(matrices):
            padded[node, strand, : len(matrix)] = matrix
    log_odds = np.log(to_probabilities(padded, background) / background)
    segments = padded.shape[2] - SEGMENT + 1
    # A matrix narrower than a segment is compared whole.
    outside = np.arange(segments) > np.maximum(widths - SEGMENT, 0)[:, None]

    similarity, offsets = np.zeros((size, size)), np.zeros((size, size), np.int64)
    flips = np.zeros((size, size), np.int64)
    for node in range(size - 1):
        later = slice(node + 1, size)
        own = slice(0, max(SEGMENT, widths[node]))
        allr = _allr(padded[node, 0, own], log_odds[node, 0, own], padded[later], log_odds[later])
        own_segments = own.stop - SEGMENT + 1
        sums = np.sum(
            [allr[..., k : k + segments, k : k + own_segments] for k in range(SEGMENT)], 0
        )
        sums = np.where(outside[later, None, :, None], 0, sums.round(9))
        flat = sums.reshape(len(sums), -1)
        flip, theirs, ours = np.unravel_index(flat.argmax(1), sums.shape[1:])
        similarity[node, later] = similarity[later, node] = np.maximum(flat.max(1), 0)
        flips[node, later] = flips[later, node] = flip
        offsets[node, later] = ours - theirs
        offsets[later, node] = np.where(
            flip, ours - theirs + widths[later] - widths[node], theirs - ours
        )
    return Graph(similarity, offsets, flips, widths)


def _allr(counts: Floats, log_odds: Floats, others: Floats, others_log_odds: Floats) -> Floats:
    """Equation (5) for every column of the others (rows) and of one matrix (columns)."""
    totals = others.sum(-1)[..., None] + counts.sum(-1)
    allr: Floats = (others @ log_odds.T + others_log_odds @ counts.T) / np.maximum(totals, 1e-9)
    return allr
