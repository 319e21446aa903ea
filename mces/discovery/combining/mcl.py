"""Markov clustering, through the markov-clustering package."""

import ast
import functools
import importlib.util
from pathlib import Path
from types import ModuleType

import numpy as np

from mces.arrays import Floats, Ints

EXPANSION = 2
INFLATION = 1.8
MOST_ITERATIONS = 100
# On this grid every product and sum of an expansion is exact, so no BLAS or number of threads
# can change a cluster. Rounding to it is also the pruning, and is fine enough for any graph.
_GRID = 2.0**24
_STEPS = ("expand", "inflate", "converged")


@functools.cache
def load_library() -> ModuleType:
    """The library's steps of MCL, for dense matrices.

    Importing the package would double the time of a small run: it loads scikit-learn, to scale
    columns, and scipy's sparse matrices. So only these functions of its file are defined, and
    they are handed the three names that they use.
    """
    package = importlib.util.find_spec("markov_clustering")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("mces needs the markov-clustering package")
    path = Path(package.origin).with_name("mcl.py")
    source = ast.parse(path.read_bytes())
    source.body = [node for node in source.body if getattr(node, "name", None) in _STEPS]
    library = ModuleType("markov_clustering.mcl")
    vars(library).update(np=np, normalize=_normalize, isspmatrix=lambda _: False)
    exec(compile(source, path, "exec"), vars(library))
    return library


def _normalize(matrix: Floats) -> Floats:
    scaled: Floats = matrix / matrix.sum(0, keepdims=True)
    return scaled


def markov_clusters(similarity: Floats) -> list[Ints]:
    """Disjoint clusters of the graph with these edge weights, in order of their first nodes."""
    weights: Floats = similarity.astype(np.float64)
    np.fill_diagonal(weights, 0)
    # Most of a sparse graph's nodes have no edge, and stay as they are.
    linked = np.flatnonzero(weights.any(0) | weights.any(1))
    attractors = np.arange(len(weights))
    # The library's clusters can overlap: here a node joins the attractor that it flows to most.
    if len(linked):
        attractors[linked] = linked[_settled_flow(weights[np.ix_(linked, linked)]).argmax(0)]
    for _ in range(len(weights).bit_length()):
        attractors = np.minimum(attractors[attractors], attractors[attractors[attractors]])
    clusters: dict[int, list[int]] = {}
    for node, attractor in enumerate(attractors.tolist()):
        clusters.setdefault(attractor, []).append(node)
    return [np.array(nodes) for nodes in clusters.values()]


def _settled_flow(weights: Floats) -> Floats:
    library = load_library()
    # A loop as heavy as the node's heaviest edge suits weights of any scale.
    np.fill_diagonal(weights, np.maximum(weights.max(0), 1e-9))
    flow = _on_grid(_normalize(weights))
    for _ in range(MOST_ITERATIONS):
        before, flow = flow, library.expand(flow, EXPANSION)
        # Soon nothing flows to most nodes, and their rows would only cost time.
        rows = np.flatnonzero(before.any(1))
        flow[rows] = _on_grid(library.inflate(flow[rows], INFLATION))
        # The library's test is slow, and cannot pass while any flow changes this much.
        if np.abs(flow - before).max() < 1e-4 and library.converged(flow, before):
            break
    return flow


def _on_grid(flow: Floats) -> Floats:
    rounded: Floats = np.rint(flow * _GRID) / _GRID
    return rounded
