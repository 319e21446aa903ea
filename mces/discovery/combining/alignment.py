"""Aligns a cluster of substrings or matrices along its maximum spanning tree."""

from dataclasses import dataclass

import numpy as np

from mces.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Graph:
    """Entry (i, j) places node j, reverse-complemented if flipped, against node i's start."""

    similarity: Floats
    offsets: Ints
    flips: Ints
    widths: Ints

    def among(self, nodes: Ints) -> "Graph":
        pairs = np.ix_(nodes, nodes)
        return Graph(
            self.similarity[pairs], self.offsets[pairs], self.flips[pairs], self.widths[nodes]
        )


@dataclass(frozen=True)
class Alignment:
    nodes: Ints  # the centre first; a node with no path to the centre is left out
    starts: Ints
    flipped: Flags


def align(graph: Graph) -> Alignment:
    """Prim's algorithm from the centre, which is the node with the most similarity to the rest."""
    size = len(graph.widths)
    starts, flipped = np.zeros(size, np.int64), np.zeros(size, bool)
    parents, links = np.zeros(size, np.int64), np.zeros(size)
    node = int(graph.similarity.sum(1).argmax())
    located = [node]
    while True:
        links[node] = -1
        closer = (graph.similarity[node] > links) & (links >= 0)
        links[closer], parents[closer] = graph.similarity[node, closer], node
        node = int(links.argmax())
        if links[node] <= 0:
            break
        parent = parents[node]
        offset = int(graph.offsets[parent, node])
        if flipped[parent]:
            offset = int(graph.widths[parent]) - int(graph.widths[node]) - offset
        starts[node] = starts[parent] + offset
        flipped[node] = flipped[parent] ^ bool(graph.flips[parent, node])
        located.append(node)
    return Alignment(np.array(located), starts[located] - starts[located].min(), flipped[located])
