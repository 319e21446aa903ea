"""Sets of sequences that come out of a genome, or that were looked at before a control was made."""

import itertools
import pickle
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from mces.arrays import Ints
from mces.core.coordinates import Coordinates, coordinates_name, coordinates_of
from mces.core.sequences import UNKNOWN, Sequences
from mces.dataset.intake import check_count
from mces.dataset.regions.backgrounds import gc_bins
from mces.dataset.regions.chromosomes import ABSENT, match_in_genome
from mces.dataset.regions.intervals import Intervals
from mces.io.fasta import Letters
from mces.io.genome.reading import Genome
from mces.io.sources import Source

_BATCH_LETTERS = 4_000_000


class GenomeWindows(Source):
    """Without `labels`, the sequences have no names."""

    def __init__(
        self,
        name: str,
        genome: Genome,
        intervals: Intervals,
        is_reverse: Ints | None = None,
        labels: Sequence[bytes] | None = None,
    ) -> None:
        self.name = name
        self._genome, self._intervals, self._labels = genome, intervals, labels
        self._is_reverse = np.zeros(len(intervals), np.int8) if is_reverse is None else is_reverse
        self._done = 0

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        """The genome was opened with the same `letters`."""
        rounds = np.cumsum(self._intervals.lengths) // _BATCH_LETTERS
        bounds = [0, *(np.flatnonzero(np.diff(rounds)) + 1).tolist(), len(rounds)]
        for first, end in itertools.pairwise(bounds):
            part = self._intervals.take(slice(first, end))
            cut = self._genome.cut(part.chromosomes, part.starts, part.ends)
            for row in np.flatnonzero(self._is_reverse[first:end]):
                own = cut.text[cut.starts[row] : cut.starts[row + 1] - 1]
                own[:] = np.where(own < UNKNOWN, 3 - own, own)[::-1]
            self._done = end
            yield Sequences(cut.text, cut.starts, self._names(part, first, end))

    def fraction_read(self) -> float:
        return self._done / len(self._intervals)

    def _names(self, part: Intervals, first: int, end: int) -> list[bytes]:
        if self._labels is None:
            return [b""] * len(part)
        names = {n: self._genome.names[n].encode() for n in np.unique(part.chromosomes).tolist()}
        coordinates = map(
            Coordinates,
            map(names.__getitem__, part.chromosomes.tolist()),
            part.starts.tolist(),
            self._is_reverse[first:end].tolist(),
        )
        return list(
            map(coordinates_name, self._labels[first:end], coordinates, part.lengths.tolist())
        )


class Surveyed(Source):
    """Reads a source now for its lengths and GC content, and keeps it on disk for later."""

    def __init__(self, source: Source, letters: Letters, spool: Path) -> None:
        self.name, self._spool = source.name, spool
        lengths: list[Ints] = [np.empty(0, np.int64)]
        bins = lengths.copy()
        with spool.open("wb") as file:
            for batch in filter(len, source.batches(letters)):
                pickle.dump(batch, file, protocol=5)
                lengths.append(batch.lengths)
                bins.append(gc_bins(batch))
                check_count(source, sum(map(len, lengths)))
        self.seen = source.seen
        self.sha256, self._batch_count = source.sha256, len(lengths) - 1
        self.lengths, self.gc_bins = np.concatenate(lengths), np.concatenate(bins)

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        with self._spool.open("rb") as file:
            for _ in range(self._batch_count):
                yield pickle.load(file)

    def coordinates(self, letters: Letters, genome: Genome) -> tuple[Intervals, Ints]:
        """Of the sequences whose names say where they lie, and whether each is reversed."""
        names: dict[bytes, int] = {}
        rows = [np.empty((0, 4), np.int64)]
        for batch in self.batches(letters):
            lengths = batch.lengths.tolist()
            found = [
                (
                    names.setdefault(place.chromosome, len(names)),
                    place.start,
                    length,
                    place.is_reverse,
                )
                for place, length in zip(
                    map(coordinates_of, batch.names, lengths), lengths, strict=True
                )
                if place and length
            ]
            rows.append(np.array(found, np.int64).reshape(-1, 4))
        numbers, starts, sizes, is_reverse = np.concatenate(rows).T
        chromosomes = match_in_genome(list(map(bytes.decode, names)), genome)[numbers]
        known = np.flatnonzero(chromosomes != ABSENT)
        return Intervals(chromosomes, starts, starts + sizes).take(known), is_reverse[known]
