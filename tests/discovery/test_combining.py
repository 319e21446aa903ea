"""Similarities, alignment and Algorithm 3 against straightforward implementations."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mces.core.matrices import consensus
from mces.discovery.combining.alignment import Graph, align
from mces.discovery.combining.combine import cluster_substrings, informative_segment, merge_clusters
from mces.discovery.combining.similarity import matrix_graph, substring_graph
from tests.support import twins
from tests.support.helpers import as_substrings, dna, mirror, random_dna

UNIFORM = np.full(4, 0.25)
seeds = st.integers(0, 2**32)


def counts_of(word, weight=20):
    return weight * np.array([[letter == base for base in "ACGT"] for letter in word], float)


@given(st.lists(dna(5, 25) | dna(5, 25, "AT"), min_size=2, max_size=6), st.booleans())
def test_substring_similarity_is_equation_4(words, both):
    similarity = substring_graph(as_substrings(words), both).similarity
    for (i, j), (overlap, _, _) in twins.find_overlaps(words, both).items():
        expected = overlap / (len(words[i]) + len(words[j]) - overlap)
        assert similarity[i, j] == similarity[j, i] == pytest.approx(expected)


def allr(ours, theirs, background):
    """Equation (5), with one pseudocount."""
    total = 0
    for counts, other in ((ours, theirs), (theirs, ours)):
        for count, own, share in zip(counts, other, background, strict=True):
            total += count * math.log((own + share) / (sum(other) + 1) / share)
    return total / (sum(ours) + sum(theirs))


def segment_scores(ours, theirs, background, both):
    """The sums of equation (6), each with its offset and flip."""
    return [
        (sum(allr(ours[i + k], other[j + k], background) for k in range(6)), i - j, flip)
        for flip, other in enumerate((theirs, theirs[::-1, ::-1])[: 1 + both])
        for i in range(len(ours) - 5)
        for j in range(len(other) - 5)
    ]


@given(st.lists(st.integers(6, 11), min_size=2, max_size=3), seeds, st.booleans())
def test_matrix_similarity_is_equation_6(widths, seed, both):
    rng = np.random.default_rng(seed)
    background = np.array([0.3, 0.2, 0.2, 0.3] if both else [0.1, 0.2, 0.3, 0.4])
    source = rng.dirichlet([0.3] * 4, 14)
    counts = [rng.multinomial(30, source[rng.integers(4) :][:w]).astype(float) for w in widths]
    counts = [matrix[::-1, ::-1] if rng.random() < 0.4 else matrix for matrix in counts]
    graph = matrix_graph(counts, background, both)
    for i, j in itertools.permutations(range(len(counts)), 2):
        scores = segment_scores(counts[i], counts[j], background, both)
        best = max(scores)[0]
        assert graph.similarity[i, j] == pytest.approx(max(best, 0), abs=1e-8)
        if best > 0:
            places = [(offset, flip) for score, offset, flip in scores if score > best - 1e-8]
            assert (graph.offsets[i, j], graph.flips[i, j]) in places


def prim(graph):
    """Each reached node's start and flip, in the order in which it joins the tree."""
    nodes = range(len(graph.widths))
    located = {max(nodes, key=lambda node: sum(graph.similarity[node])): (0, False)}
    while True:
        edges = [(graph.similarity[u, v], u, v) for u in located for v in nodes if v not in located]
        weight, u, v = max(edges, default=(0, 0, 0))
        if weight <= 0:
            left = min(start for start, _ in located.values())
            return [(node, start - left, flip) for node, (start, flip) in located.items()]
        start, flipped = located[u]
        # Under a flipped parent, the offset runs leftwards from its right end to the child's.
        from_right = start + graph.widths[u] - graph.offsets[u, v] - graph.widths[v]
        own_start = from_right if flipped else start + graph.offsets[u, v]
        located[v] = own_start, flipped != bool(graph.flips[u, v])


@given(st.integers(1, 9), seeds)
def test_alignment_is_prim_from_the_centre(size, seed):
    rng, shape = np.random.default_rng(seed), (size, size)
    upper = np.triu(rng.random(shape) * (rng.random(shape) < 0.5), 1)
    offsets, flips = rng.integers(-5, 6, shape), rng.integers(0, 2, shape)
    graph = Graph(upper + upper.T, offsets, flips, rng.integers(6, 12, size))
    found = align(graph)
    assert list(zip(found.nodes, found.starts, found.flipped, strict=True)) == prim(graph)


@pytest.mark.parametrize("seed", range(10))
def test_pieces_on_either_strand_align_back_into_their_source(seed):
    rng = random.Random(seed)
    source = random_dna(rng, 40, "ACG")  # without T, no near palindrome outbids a true overlap
    pieces = [source[at : at + rng.randint(18, 22)] for at in range(0, 23, 2)]
    words = [rng.choice([piece, mirror(piece)]) for piece in pieces]
    found = align(substring_graph(as_substrings(words), True))
    columns = {}
    for node, start, flipped in zip(found.nodes, found.starts, found.flipped, strict=True):
        for column, letter in enumerate(mirror(words[node]) if flipped else words[node], start):
            assert columns.setdefault(column, letter) == letter
    assert "".join(columns[column] for column in range(40)) in (source, mirror(source))


def test_two_families_become_two_motifs():
    motifs = ["AACCACAAACCC", "GAGGAGAGGGAA"]
    words = [
        word if at % 2 else mirror(word)
        for motif in motifs
        for length in (10, 11)
        for at in range(length)
        for word in [motif[:at] + "T" + motif[at + 1 : length]]
    ]
    clusters = cluster_substrings(as_substrings(words), True)
    merged = merge_clusters(clusters, UNIFORM, True)
    found = [consensus(informative_segment(cluster.counts, UNIFORM, 10)) for cluster in merged]
    assert (len(clusters), len(merged)) == (4, 2)
    assert all(any(w in m or mirror(w) in m for w in found) for m in motifs)


@pytest.mark.parametrize(("count", "clusters"), [(5, 0), (6, 1)])
def test_dispersive_substrings_of_different_lengths_cluster_from_six(count, clusters):
    words = ["GATTACAGGCTCAATGCC"[:length] for length in range(12, 12 + count)]
    assert len(cluster_substrings(as_substrings(words), False)) == clusters


def test_trimming_drops_uninformative_ends_only():
    flat = np.full((2, 4), 5.0)
    counts = np.vstack([flat, counts_of("GAT"), flat, counts_of("ACAG"), flat])
    assert consensus(informative_segment(counts, UNIFORM, None)) == "GATNNACAG"
    assert consensus(informative_segment(counts, UNIFORM, 4)) == "ACAG"
    assert len(informative_segment(counts, UNIFORM, 20)) == 20
    assert informative_segment(flat, UNIFORM, None) is None
