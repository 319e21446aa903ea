"""Finds the motifs' sites in one block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.arrays import Floats, Ints
from mces.blocks import Block
from mces.io.tables import as_text_cell
from mces.kernels import Hits
from mces.sequences import ASCII, Sequences

SITES_HEADER = b"motif\tsequence\trecord\tstart\tend\tstrand\tscore\tsite\n"
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Pattern:
    id: str
    weights: Floats  # log2 odds
    threshold: float


@dataclass(frozen=True)
class Scan:
    patterns: Sequence[Pattern]
    both_strands: bool


@dataclass(frozen=True)
class BlockTally:
    is_test: bool
    scanned: int
    sites: Ints  # for each pattern
    holders: Ints  # sequences with a site, for each pattern


def find_sites(sequences: Sequences, pattern: Pattern, both_strands: bool) -> Hits:
    """A window that passes on both strands is one site, on the better strand."""
    hits = kernels.find_hits(
        sequences.text, sequences.starts, pattern.weights, pattern.threshold, both_strands
    )
    pairs = np.flatnonzero(hits.positions[1:] == hits.positions[:-1])
    worse = pairs + (hits.scores[pairs] > hits.scores[pairs + 1] - 1e-9)
    return hits.take(np.delete(np.arange(len(hits.positions)), worse))


def scan_block(block: Block, scan: Scan) -> tuple[BlockTally, Iterator[bytes]]:
    """The counts, and for a test block its rows of sites.tsv, in pieces."""
    found = [find_sites(block.sequences, pattern, scan.both_strands) for pattern in scan.patterns]
    tally = BlockTally(
        block.is_test,
        len(block.sequences),
        np.array([len(hits.sequences) for hits in found]),
        np.array([np.count_nonzero(np.diff(hits.sequences, prepend=-1)) for hits in found]),
    )
    return tally, _rows(block, scan.patterns, found) if block.is_test else iter(())


def _rows(block: Block, patterns: Sequence[Pattern], found: list[Hits]) -> Iterator[bytes]:
    """In order of sequence, then start, then rank."""
    ranks = np.repeat(np.arange(len(found)), [len(hits.positions) for hits in found])
    every = Hits(*map(np.concatenate, zip(*found, strict=True)))
    order = np.lexsort((ranks, every.positions))
    for first in range(0, len(order), _ROWS_AT_ONCE):
        piece = order[first : first + _ROWS_AT_ONCE]
        rows = np.empty(len(piece), object)
        for rank, pattern in enumerate(patterns):
            own = ranks[piece] == rank
            rows[own] = _format(block, pattern, every.take(piece[own]))
        yield b"".join(rows)


def _format(block: Block, pattern: Pattern, hits: Hits) -> list[bytes]:
    sequences, width, motif = block.sequences, len(pattern.weights), pattern.id.encode()
    letters = sequences.text[hits.positions[:, None] + np.arange(width)]
    letters = np.where(hits.strands[:, None], 3 - letters[:, ::-1], letters)
    columns = (
        hits.sequences.tolist(),
        (hits.positions - sequences.starts[hits.sequences]).tolist(),
        hits.strands.tolist(),
        hits.scores.tolist(),
        ASCII[letters].view(f"S{width}").ravel().tolist(),
    )
    return [
        b"%b\t%b\t%d\t%d\t%d\t%c\t%.3f\t%b\n"
        % (
            motif,
            as_text_cell(sequences.names[index]),
            block.first + index + 1,
            start,
            start + width,
            b"+-"[strand],
            score,
            site,
        )
        for index, start, strand, score, site in zip(*columns, strict=True)
    ]
