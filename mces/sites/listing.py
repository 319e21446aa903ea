"""Lists the sites of any number of motifs in sequences of any length, a stretch at a time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces.arrays import Bytes
from mces.core.coordinates import Coordinates, coordinates_of
from mces.core.sequences import Sequences
from mces.io.stretches import Stretch
from mces.io.tables import as_text_cell
from mces.kernels.listing import Sites, format_sites, list_sites
from mces.sites.patterns import Pattern

SITES_HEADER = b"motif\tsequence\trecord\tstart\tend\tstrand\tscore\tsite\n"
_T_IN_SITE = re.compile(rb"T(?=[ACGT]*\n)")
_ROWS_AT_ONCE = 150_000  # in bases like these, which are as good as random
_PROBE = (np.arange(2000, dtype=np.uint64) ** 3 * np.uint64(0x9E3779B97F4A7C15) >> 62).astype(
    np.uint8
)
_BASES_AT_ONCE = (100, 1 << 20)


class Rows:
    """Words sites as the rows of sites.tsv and sites.bed."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        self._ids = [as_text_cell(pattern.id.encode()) for pattern in patterns]
        self._is_rna = any(pattern.rna for pattern in patterns)
        self.widths = np.array([len(pattern.weights) for pattern in patterns], np.int64)

    def table(self, sequences: Sequences, first: int, offset: int, sites: Sites) -> bytes:
        """The first sequence is record `first`, from 0, without its first `offset` bases."""
        held = _holders(sequences, sites)
        labels = [b"%b\t%d" % (as_text_cell(sequences.names[n]), first + n + 1) for n in held]
        origins = [0 if n else offset for n in held]
        rows = self._format(sequences, sites, held, labels, origins, [False] * len(held), False)
        return _T_IN_SITE.sub(b"U", rows) if self._is_rna else rows

    def bed(
        self, sequences: Sequences, origins: Sequence[Coordinates | None], sites: Sites
    ) -> bytes:
        """Only for the sequences that have coordinates."""
        held = _holders(sequences, sites)
        own = [origins[n] or Coordinates(b"", 0, False) for n in held]
        lengths = sequences.lengths[held].tolist()
        firsts = [o.start + o.is_reverse * size for o, size in zip(own, lengths, strict=True)]
        labels = [as_text_cell(origin.chromosome) for origin in own]
        return self._format(sequences, sites, held, labels, firsts, [o[2] for o in own], True)

    def _format(
        self,
        sequences: Sequences,
        sites: Sites,
        held: list[int],
        labels: list[bytes],
        origins: list[int],
        are_reverse: list[bool],
        as_bed: bool,
    ) -> bytes:
        starts = sequences.starts[[*held, -1]]
        directions = np.array(origins, np.int64), np.array(are_reverse, np.uint8)
        return format_sites(
            sequences.text, starts, sites, self._ids, self.widths, labels, *directions, as_bed
        )


def _holders(sequences: Sequences, sites: Sites) -> list[int]:
    firsts = np.searchsorted(sites.positions, sequences.starts)
    holders: list[int] = np.flatnonzero(np.diff(firsts)).tolist()
    return holders


@dataclass(frozen=True)
class Listing:
    """What to list. `are_chromosomes` says that each record's name is that of a chromosome."""

    patterns: Sequence[Pattern]
    both_strands: bool
    as_bed: bool = False
    are_chromosomes: bool = False


class Listed(NamedTuple):
    sequences: int
    located: int  # those whose coordinates are known, if BED is wanted
    pieces: int


class Lister:
    def __init__(self, listing: Listing) -> None:
        self._listing, self._rows = listing, Rows(listing.patterns)
        self._weights = np.vstack([np.empty((0, 4)), *(p.weights for p in listing.patterns)])
        self._thresholds = np.array([pattern.threshold for pattern in listing.patterns])
        self.overlap = int(self._rows.widths.max(initial=1)) - 1
        rate = len(self._find(_PROBE, len(_PROBE)).positions) / len(_PROBE)
        self._step = int(np.clip(_ROWS_AT_ONCE / max(rate, 1e-9), *_BASES_AT_ONCE))

    def origins(self, stretch: Stretch) -> list[Coordinates | None]:
        """Where each sequence lies in the genome, if BED is wanted."""
        sequences = stretch.sequences
        if not self._listing.as_bed:
            return []
        if not self._listing.are_chromosomes:
            return list(map(coordinates_of, sequences.names, sequences.lengths.tolist()))
        return [
            Coordinates(name, 0 if number else stretch.offset, False) if name else None
            for number, name in enumerate(sequences.names)
        ]

    def rows(
        self, stretch: Stretch, origins: list[Coordinates | None], start: int, end: int
    ) -> bytes:
        """Of the sites that start in that part of the stretch's text."""
        sequences = stretch.sequences
        sites = self._find(sequences.text[start:], end - start)
        sites.positions[:] += start
        if self._listing.as_bed:
            return self._rows.bed(sequences, origins, sites)
        return self._rows.table(sequences, stretch.first, stretch.offset, sites)

    def parts(self, stretch: Stretch) -> Iterator[tuple[int, int]]:
        """Starts and ends in the stretch's text, with few enough sites to hold in memory."""
        for start in range(0, stretch.end, self._step):
            yield start, min(start + self._step, stretch.end)

    def _find(self, text: Bytes, end: int) -> Sites:
        widths, both = self._rows.widths, self._listing.both_strands
        return list_sites(text, end, self._weights, widths, self._thresholds, both)
