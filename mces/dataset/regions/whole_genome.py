"""A genome's chromosomes as a set of sequences."""

import os
from collections.abc import Iterator

import numpy as np

from mces.core.sequences import SEPARATOR, Sequences
from mces.io.fasta import Letters
from mces.io.genome.reading import Genome
from mces.io.genome.twobit import MAGIC
from mces.io.sources import Source, checked_file
from mces.io.stretches import Stretch

_STRETCH = 2_000_000


def is_twobit(path: object) -> bool:
    """False for anything but a regular file, so that no pipe is read."""
    if not (isinstance(path, str | os.PathLike) and os.path.isfile(path)):  # noqa: PTH113
        return False
    with checked_file(path, "FILE").open() as file:
        return file.read(len(MAGIC)) == MAGIC


class WholeGenome(Source):
    def __init__(self, genome: Genome) -> None:
        self.name, self._genome, self._done = genome.source, genome, 0

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        """The genome was opened with the same `letters`."""
        for number, size in enumerate(self._genome.sizes.tolist()):
            yield self._cut(number, 0, size)

    def stretches(self, overlap: int) -> Iterator[Stretch]:
        for number, size in enumerate(self._genome.sizes.tolist()):
            for start in range(0, max(size, 1), _STRETCH):
                cut = self._cut(number, start, min(start + _STRETCH + overlap, size))
                yield Stretch(
                    cut, number, start, len(cut.text) if size - start <= _STRETCH else _STRETCH
                )

    def fraction_read(self) -> float:
        return min(1, self._done / max(int(self._genome.sizes.sum()), 1))

    def _cut(self, number: int, start: int, end: int) -> Sequences:
        names = [self._genome.names[number].encode()]
        self._done += end - start
        if start == end:
            return Sequences.from_text(np.array([SEPARATOR], np.uint8), names)
        cut = self._genome.cut(*np.array([[number], [start], [end]]))
        return Sequences(cut.text, cut.starts, names)
