"""What a block tells of its pairs of sites. It is bounded, and the same however blocks are cut."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mces.arrays import Flags, Floats, Ints, Words, distinct
from mces.core.sequences import Sequences
from mces.kernels import Hits
from mces.kernels.contexts import CONTEXT_WORDS, count_families, pair_contexts
from mces.sites.pairs.search import Cores, PairSearch

REACH = 300  # of the histograms of positions, in bp from the summit
MOST_CONTEXTS = 500_000
FEWEST_OF_A_CELL, MOST_OF_A_CELL = 32, 4096
_HASH_BITS = 38
_HASHES = 1 << _HASH_BITS
_SITES_AT_ONCE = 20_000


class Families(NamedTuple):
    """For each cell that has pairs."""

    cells: Ints
    counts: Ints  # of its families of alike contexts
    largest: Ints
    seen: Floats  # the fraction of its contexts that were compared


class Contexts(NamedTuple):
    """The bases around the distinct pairs, or around those of each cell with the least hashes."""

    keys: Words  # the cell, and then the hash
    words: Words
    halvings: int = 0  # of the range of hashes that are kept

    @classmethod
    def merged(cls, parts: Sequence["Contexts"]) -> "Contexts":
        keys = np.concatenate([np.empty(0, np.uint64), *(part.keys for part in parts)])
        rows = np.argsort(keys)
        keys = keys[rows]
        is_new = np.diff(keys, prepend=~keys[:1]) != 0
        keys, rows = keys[is_new], rows[is_new]
        starts = _cell_starts(keys)
        ranks = np.arange(len(keys)) - np.repeat(starts[:-1], np.diff(starts))
        # A part never needs more halvings than the whole, so none has dropped what is needed.
        halvings = max((part.halvings for part in parts), default=0)
        hashes, is_allowed = keys % _HASHES, ranks < MOST_OF_A_CELL
        while np.count_nonzero(kept := is_allowed & (hashes < _HASHES >> halvings)) > MOST_CONTEXTS:
            halvings += 1
        kept |= ranks < FEWEST_OF_A_CELL
        words = np.vstack([np.empty((0, CONTEXT_WORDS), np.uint64), *(p.words for p in parts)])
        return cls(keys[kept], words[rows[kept]], halvings)

    def families(self) -> Families:
        starts = _cell_starts(self.keys)
        cells, last = np.divmod(self.keys[starts[1:] - 1], _HASHES)
        sizes, reached, usual = np.diff(starts), (last + 1) / _HASHES, 0.5**self.halvings
        # Where a number of contexts ends the cell, its last hash tells how many there were.
        is_counted_off = (sizes == MOST_OF_A_CELL) | (reached > usual)
        seen = np.where(is_counted_off, reached * sizes / np.maximum(sizes - 1, 1), usual)
        seen = np.where(sizes < FEWEST_OF_A_CELL, 1, np.minimum(seen, 1))
        return Families(cells.astype(np.int64), *count_families(self.words, starts), seen)


def _cell_starts(keys: Words) -> Ints:
    cells = (keys >> np.uint64(_HASH_BITS)).astype(np.int64)
    return np.flatnonzero(np.diff(cells, prepend=-1, append=-2))


@dataclass
class PairTally:
    sequences: int = 0
    positions: Ints = field(default_factory=lambda: np.zeros(1, np.int32))  # see `_histogram`
    _counts: list[Ints] = field(default_factory=list)
    _contexts: list[Contexts] = field(default_factory=list)
    _unmerged: int = 0

    def add(self, other: "PairTally") -> None:
        self.sequences += other.sequences
        self.positions = self.positions + other.positions
        self._hold(other._counts, other._contexts)

    def plus(self, other: "PairTally") -> "PairTally":
        self.add(other)
        return self

    def counts(self) -> Ints:
        """Rows of the cells that have pairs, all their pairs, and those in tandem repeats."""
        if len(self._counts) != 1:
            self._counts = [_summed(*np.hstack([np.empty((3, 0), np.int64), *self._counts]))]
        return self._counts[0]

    def contexts(self) -> Contexts:
        self._contexts = [Contexts.merged(self._contexts)]
        return self._contexts[0]

    def _hold(self, counts: list[Ints], contexts: list[Contexts]) -> None:
        """Merges only once the new parts outweigh the merged one, which keeps the time linear."""
        self._counts += counts
        self._contexts += contexts
        self._unmerged += sum(part.shape[1] for part in counts)
        self._unmerged += sum(len(part.keys) for part in contexts)
        if self._unmerged > max(self._counts[0].shape[1], 2 * MOST_CONTEXTS):
            self.counts()
            self.contexts()
            self._unmerged = 0


def _summed(cells: Ints, *rows: Ints | Flags) -> Ints:
    cells, owners = np.unique(cells, return_inverse=True)
    return np.array([cells, *(np.bincount(owners, row, len(cells)) for row in rows)], np.int64)


def tally_pairs(
    search: PairSearch, sequences: Sequences, summits: Ints, hits_of: Callable[[int], Hits]
) -> PairTally:
    """`summits` lie within their sequences. Only the first motifs' sites are held throughout."""
    held = {m: search.sites(m, hits_of(m)) for m in distinct(search.firsts).tolist()}
    origins = sequences.starts[:-1] + summits
    tally = PairTally(len(sequences), np.zeros((len(search.widths), 2, 2 * REACH), np.int32))
    for motif, sites in held.items():
        tally.positions[motif] = _histogram(sites, origins)
    firsts = Cores.merged(list(held.values()))
    for second in distinct(search.seconds).tolist():
        sites = held[second] if second in held else search.sites(second, hits_of(second))
        tally.positions[second] = _histogram(sites, origins)
        for start in range(0, len(sites.starts), _SITES_AT_ONCE):
            found = search.site_pairs(
                firsts, sites.take(slice(start, start + _SITES_AT_ONCE)), second
            )
            contexts, are_periodic = [], np.zeros(len(found.cells), bool)
            if search.with_contexts:
                words, hashes, are_periodic = pair_contexts(sequences.text, found.bounds)
                keys = found.cells.astype(np.uint64) << _HASH_BITS | hashes >> 64 - _HASH_BITS
                contexts.append(Contexts(keys[~are_periodic].view(np.uint64), words[~are_periodic]))
            tally._hold([_summed(found.cells, np.ones_like(found.cells), are_periodic)], contexts)
    tally.counts()
    tally.contexts()
    return tally


def _histogram(sites: Cores, origins: Ints) -> Ints:
    """By strand, and by the core's start from REACH before the summit."""
    places = sites.starts - origins[sites.sequences] + REACH
    inside = (places >= 0) & (places < 2 * REACH)
    bins = (sites.strands * 2 * REACH + places)[inside]
    return np.bincount(bins, minlength=4 * REACH).reshape(2, -1)
