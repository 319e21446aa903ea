"""Tests motifs on every sequence. Its settings are a `WholeTest` and a number of partitions."""

from collections.abc import Iterable, Iterator

from mces.arrays import Ints
from mces.jobs.base import Job
from mces.stats.whole_sets import Rows


class SignificanceJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, Rows]]:
        test, partitions = self.settings
        yield from test.map_block(self.read_block(line), partitions)

    def reducer(
        self, partition: int, batches: Iterable[Rows]
    ) -> Iterator[tuple[int, tuple[Ints, Ints]]]:
        test, _ = self.settings
        yield partition, test.reduce(batches)


if __name__ == "__main__":
    SignificanceJob.run()
