"""Markov clustering, through the markov-clustering package."""

import builtins
import functools
import importlib.util
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from mces.arrays import Floats, Ints

EXPANSION = 2
INFLATION = 1.8
MOST_ITERATIONS = 100
# On this grid every product and sum of an expansion is exact, so no BLAS or number of threads
# can change a cluster. Rounding to it is also the pruning, and is fine enough for any graph.
_GRID = 2.0**24


@functools.cache
def load_library() -> ModuleType:
    """A private copy of `markov_clustering.mcl`.

    Importing the package takes over a second: it loads scikit-learn to scale columns to a sum of
    one, and tries to load drawing libraries. This copy gets that one function from numpy.
    """
    package = importlib.util.find_spec("markov_clustering")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("mces needs the markov-clustering package")

    def load(name: str) -> ModuleType:
        path = Path(str(package.origin)).with_name(f"{name}.py")
        spec = importlib.util.spec_from_file_location(f"markov_clustering.{name}", path)
        assert spec and spec.loader
        module = importlib.util.module_from_spec(spec)
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": import_for_library}
        spec.loader.exec_module(module)
        return module

    def import_for_library(name: str, *rest: Any) -> Any:
        if name == "sklearn.preprocessing":
            return SimpleNamespace(preprocessing=SimpleNamespace(normalize=_normalize))
        return load(name) if name == "utils" else builtins.__import__(name, *rest)

    return load("mcl")


def _normalize(matrix: Floats, norm: str, axis: int) -> Floats:
    assert norm == "l1"
    scaled: Floats = matrix / matrix.sum(axis, keepdims=True)
    return scaled


def markov_clusters(similarity: Floats) -> list[Ints]:
    """Disjoint clusters of the graph with these edge weights, in order of their first nodes."""
    if not len(similarity):
        return []
    library = load_library()
    flow: Floats = similarity.astype(np.float64)
    # A loop as heavy as the node's heaviest edge suits weights of any scale.
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(flow, np.maximum(flow.max(0), 1e-9))
    flow = _on_grid(library.normalize(flow))
    for _ in range(MOST_ITERATIONS):
        before, flow = flow, _on_grid(library.iterate(flow, EXPANSION, INFLATION))
        if library.converged(flow, before):
            break
    # The library's clusters can overlap: here a node joins the attractor that it flows to most.
    attractors = flow.argmax(0)
    for _ in range(len(flow).bit_length()):
        attractors = np.minimum(attractors[attractors], attractors[attractors[attractors]])
    _, firsts = np.unique(attractors, return_index=True)
    return [np.flatnonzero(attractors == attractors[first]) for first in np.sort(firsts)]


def _on_grid(flow: Floats) -> Floats:
    rounded: Floats = np.rint(flow * _GRID) / _GRID
    return rounded
