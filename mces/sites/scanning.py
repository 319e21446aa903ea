"""Finds the motifs' sites in one block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Floats, Ints
from mces.core.coordinates import Coordinates, coordinates_of
from mces.core.sequences import ASCII, Sequences
from mces.dataset.blocks import Block
from mces.io.tables import as_text_cell
from mces.kernels import Hits
from mces.sites.positions import PositionBins

SITES_HEADER = b"motif\tsequence\trecord\tstart\tend\tstrand\tscore\tsite\n"
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Pattern:
    id: str
    weights: Floats  # log2 odds
    threshold: float

    @classmethod
    def of(cls, name: str, matrix: Floats, background: Floats, threshold: float) -> "Pattern":
        return cls(name, np.log2(matrix / background), threshold)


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
    has_coordinates = any(origins)
    for first in range(0, len(order), _ROWS_AT_ONCE):
        piece = order[first : first + _ROWS_AT_ONCE]
        rows, bed_rows = np.full((2, len(piece)), b"", object)
        for rank in np.unique(ranks[piece]).tolist():
            own = ranks[piece] == rank
            hits = every.take(piece[own])
            rows[own] = _format(block, patterns[rank], hits)
            if has_coordinates:
                bed_rows[own] = _format_bed(block.sequences, origins, patterns[rank], hits)
        yield Piece(b"".join(rows), b"".join(bed_rows))


def _format_bed(
    sequences: Sequences, origins: list[Coordinates | None], pattern: Pattern, hits: Hits
) -> list[bytes]:
    width, motif = len(pattern.weights), as_text_cell(pattern.id.encode())
    columns = (
        map(origins.__getitem__, hits.sequences.tolist()),
        (hits.positions - sequences.starts[hits.sequences]).tolist(),
        (sequences.starts[hits.sequences + 1] - 1 - width - hits.positions).tolist(),
        hits.strands.tolist(),
        hits.scores.tolist(),
    )
    rows = []
    for origin, before, after, strand, score in zip(*columns, strict=True):
        if origin is None:
            rows.append(b"")
            continue
        start = origin.start + (after if origin.is_reverse else before)
        sign = b"+-"[strand ^ origin.is_reverse]
        cells = as_text_cell(origin.chromosome), start, start + width, motif, score, sign
        rows.append(b"%b\t%d\t%d\t%b\t%.3f\t%c\n" % cells)
    return rows


def _format(block: Block, pattern: Pattern, hits: Hits) -> list[bytes]:
    sequences = block.sequences
    width, motif = len(pattern.weights), as_text_cell(pattern.id.encode())
    bases = sequences.text[hits.positions[:, None] + np.arange(width)]
    bases = np.where(hits.strands[:, None], 3 - bases[:, ::-1], bases)
    columns = (
        hits.sequences.tolist(),
        (hits.positions - sequences.starts[hits.sequences]).tolist(),
        hits.strands.tolist(),
        hits.scores.tolist(),
        ASCII[bases].view(f"S{width}").ravel().tolist(),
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
