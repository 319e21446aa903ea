"""Markov clustering against the package's own `run_mcl`."""

import markov_clustering
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mces.discovery.combining.mcl import markov_clusters


def clusters(similarity):
    return [tuple(nodes.tolist()) for nodes in markov_clusters(similarity)]


def weights(rng, size):
    upper = np.triu(rng.uniform(0.7, 1, (size, size)), 1)
    return upper + upper.T


@settings(max_examples=25)
@given(st.lists(st.integers(3, 12), min_size=1, max_size=5), st.integers(0, 2**32))
def test_clear_graphs_cluster_as_in_the_package(sizes, seed):
    rng = np.random.default_rng(seed)
    groups = rng.permutation(np.repeat(range(len(sizes)), sizes))
    bridges = 0.05 * (weights(rng, len(groups)) > 0.97)
    graph = np.where(groups[:, None] == groups, weights(rng, len(groups)), bridges)
    expected = markov_clustering.get_clusters(markov_clustering.run_mcl(graph, inflation=1.8))
    assert len(expected) == len(sizes)
    assert clusters(graph) == clusters(graph * 1024) == clusters(graph / 1024) == expected


def test_a_big_clique_stays_whole():
    graph = weights(np.random.default_rng(0), 1100)
    # The package's default pruning is coarser than one part in 1,100.
    flow = markov_clustering.run_mcl(graph, inflation=1.8, pruning_threshold=1e-7)
    assert clusters(graph) == markov_clustering.get_clusters(flow) == [tuple(range(1100))]


@pytest.mark.parametrize("size", [0, 1, 3])
def test_nodes_without_edges_stand_alone(size):
    assert clusters(np.zeros((size, size))) == [(node,) for node in range(size)]


@given(st.integers(1, 12), st.integers(0, 2**32))
def test_clusters_are_a_partition_even_with_ties(size, seed):
    upper = np.triu(np.random.default_rng(seed).random((size, size)) < 0.3, 1)
    found = clusters((upper + upper.T).astype(float))
    assert sorted(node for nodes in found for node in nodes) == list(range(size))
