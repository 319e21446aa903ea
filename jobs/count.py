"""The second pass of mining: exact α and β for the candidates that the reducers kept."""

from collections.abc import Iterable, Iterator

import numpy as np

from mces.arrays import Ints
from mces.jobs.base import Job


class CountJob(Job):
    """Values are tables of two rows, β and α. Their first column counts the sequences seen.

    Without `counts_tests`, α is known already and is left at zero.
    """

    def mapper_init(self) -> None:
        candidates, *_ = self.settings
        self.totals = np.zeros((2, 1 + len(candidates)), np.int64)

    def mapper(self, _: None, line: bytes) -> None:
        candidates, both_strands, counts_tests, _partitions = self.settings
        block = self.read_block(line)
        totals = self.totals[int(block.is_test)]
        totals[0] += len(block.sequences)
        if counts_tests or not block.is_test:
            totals[1:] += candidates.count_in([block.sequences.text], both_strands)[0]

    def mapper_final(self) -> Iterator[tuple[int, Ints]]:
        *_, partitions = self.settings
        narrow = self.totals.astype(np.min_scalar_type(self.totals.max()))
        yield from enumerate(np.array_split(narrow, partitions, axis=1))

    def reducer(self, partition: int, tables: Iterable[Ints]) -> Iterator[tuple[int, Ints]]:
        yield partition, sum((table.astype(np.int64) for table in tables), np.zeros(1, np.int64))


if __name__ == "__main__":
    CountJob.run()
