"""Finds the motifs' sites in one block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Ints
from mces.core.coordinates import Coordinates, coordinates_of
from mces.core.sequences import Sequences
from mces.dataset.blocks import Block
from mces.kernels import Hits
from mces.kernels.listing import Sites
from mces.sites.listing import SITES_HEADER, Rows
from mces.sites.patterns import Pattern
from mces.sites.positions import PositionBins

__all__ = ["SITES_HEADER", "Pattern"]

_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Scan:
    patterns: Sequence[Pattern]
    both_strands: bool
    bins: PositionBins | None = None
    with_bed: bool = True


@dataclass(frozen=True)
class BlockTally:
    is_test: bool
    scanned: int
    sites: Ints  # for each pattern
    holders: Ints  # sequences with a site, for each pattern
    located: int  # test sequences whose place in the genome is known
    positions: Ints | None  # for each pattern and bin: its sites, then its windows


class Piece(NamedTuple):
    """The same sites as rows of sites.tsv and, where their place is known, of sites.bed."""

    rows: bytes
    bed_rows: bytes


def find_sites(sequences: Sequences, pattern: Pattern, both_strands: bool) -> Hits:
    """A window that passes on both strands is one site, on the better strand."""
    hits = kernels.find_hits(
        sequences.text, sequences.starts, pattern.weights, pattern.threshold, both_strands
    )
    pairs = np.flatnonzero(hits.positions[1:] == hits.positions[:-1])
    worse = pairs + (hits.scores[pairs] > hits.scores[pairs + 1] - 1e-9)
    return hits.take(np.delete(np.arange(len(hits.positions)), worse))


def scan_block(block: Block, scan: Scan) -> tuple[BlockTally, Iterator[Piece]]:
    """The counts, and for a test block its sites, in pieces."""
    sequences = block.sequences
    found = [find_sites(sequences, pattern, scan.both_strands) for pattern in scan.patterns]
    origins: list[Coordinates | None] = []
    if block.is_test and scan.with_bed:
        origins = list(map(coordinates_of, sequences.names, sequences.lengths.tolist()))
    tally = BlockTally(
        block.is_test,
        len(sequences),
        np.array([len(hits.sequences) for hits in found]),
        np.array([np.count_nonzero(np.diff(hits.sequences, prepend=-1)) for hits in found]),
        len(origins) - origins.count(None),
        _positions(block, scan.patterns, found, scan.bins) if scan.bins and block.is_test else None,
    )
    return tally, _pieces(block, origins, scan.patterns, found) if block.is_test else iter(())


def _positions(
    block: Block, patterns: Sequence[Pattern], found: list[Hits], bins: PositionBins
) -> Ints:
    lengths = block.sequences.lengths
    summits = bins.summits(block.first, lengths)
    origins = block.sequences.starts[:-1] + summits
    return np.array(
        [
            (
                bins.tally(hits.positions + len(pattern.weights) // 2 - origins[hits.sequences]),
                bins.room(summits, lengths, len(pattern.weights)),
            )
            for pattern, hits in zip(patterns, found, strict=True)
        ]
    )


def _pieces(
    block: Block, origins: list[Coordinates | None], patterns: Sequence[Pattern], found: list[Hits]
) -> Iterator[Piece]:
    """In order of sequence, then start, then rank."""
    ranks = np.repeat(np.arange(len(found)), [len(hits.positions) for hits in found])
    every = Hits(*map(np.concatenate, zip(*found, strict=True)))
    order = np.lexsort((ranks, every.positions))
    rows = Rows(patterns)
    for first in range(0, len(order), _ROWS_AT_ONCE):
        piece = order[first : first + _ROWS_AT_ONCE]
        sites = Sites(
            every.positions[piece], ranks[piece], every.strands[piece], every.scores[piece]
        )
        yield Piece(
            rows.table(block.sequences, block.first, 0, sites),
            rows.bed(block.sequences, origins, sites) if any(origins) else b"",
        )
