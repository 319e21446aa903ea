"""The distinct sequences of all samples, kept on disk, with what the model needs of each."""

import pickle
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mces.arrays import Flags, Ints, Words
from mces.core.sequences import UNKNOWN, Sequences
from mces.dataset.intake import check_count
from mces.io.fasta import Letters
from mces.io.sources import Source

UNUSABLE = -1
FEWEST_BASES = 6


class Pool:
    """Sequences are numbered in the order in which they first come."""

    def __init__(self, spool: Path, letters: Letters, both_strands: bool) -> None:
        self._spool, self._letters, self.both_strands = spool, letters, both_strands
        self._numbers: dict[int, int] = {}  # by hash
        self._counts: list[Ints] = []

    def __len__(self) -> int:
        return len(self._numbers)

    def add(self, source: Source) -> Ints:
        """Each record's number, or UNUSABLE if it has too few known bases to hold a site."""
        numbers: list[Ints] = [np.empty(0, np.int64)]
        with self._spool.open("ab") as file:
            for batch in filter(len, source.batches(self._letters)):
                numbers.append(self._number(batch))
                distinct, rows = np.unique(numbers[-1], return_index=True)
                fresh = batch.take(rows[distinct >= sum(map(len, self._counts))])
                if len(fresh):
                    pickle.dump(fresh, file, protocol=5)
                    self._counts.append(_base_counts(fresh))
                check_count(source, sum(map(len, numbers)))
        return np.concatenate(numbers)

    @property
    def hashes(self) -> Words:
        return np.fromiter(self._numbers, np.uint64, len(self))

    @property
    def base_counts(self) -> Ints:
        """Three rows: each sequence's known bases, its G and C, and its CpG."""
        return np.concatenate(self._counts).T

    def batches(self) -> Iterator[tuple[int, Sequences]]:
        """Each with the number of its first sequence."""
        first = 0
        with self._spool.open("rb") as file:
            for counts in self._counts:
                yield first, pickle.load(file)
                first += len(counts)

    def source(self, wanted: Flags | None = None, longest: int | None = None) -> Source:
        """The wanted sequences, each cut to its middle `longest` bases."""
        return _Part(self, wanted, longest)

    def part(self, wanted: Flags | None = None, longest: int | None = None) -> tuple["Pool", Ints]:
        """Likewise as a pool of their own, and the number that each has there."""
        spool = self._spool.with_name(f"{self._spool.name}-part")
        pool = Pool(spool, self._letters, self.both_strands)
        return pool, pool.add(self.source(wanted, longest))

    def _number(self, batch: Sequences) -> Ints:
        is_usable = batch.counts_of(range(UNKNOWN)) >= FEWEST_BASES
        known, hashes = self._numbers, batch.hashes(0, self.both_strands)[is_usable]
        numbers = np.full(len(batch), UNUSABLE)
        numbers[is_usable] = [known.setdefault(own, len(known)) for own in hashes.tolist()]
        return numbers


class _Part(Source):
    name = "the samples"

    def __init__(self, pool: Pool, wanted: Flags | None, longest: int | None) -> None:
        self._pool, self._longest = pool, longest
        self._wanted = np.ones(len(pool), bool) if wanted is None else wanted

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        for first, batch in self._pool.batches():
            part = batch.take(np.flatnonzero(self._wanted[first:][: len(batch)]), self._longest)
            yield Sequences(part.text, part.starts, [b""] * len(part))


def _base_counts(sequences: Sequences) -> Ints:
    text = sequences.text
    is_cpg = np.append((text[:-1] == 1) & (text[1:] == 2), False)
    cpg = np.add.reduceat(is_cpg, sequences.starts[:-1], dtype=np.int32)
    return np.stack([sequences.counts_of(range(UNKNOWN)), sequences.counts_of((1, 2)), cpg], 1)
