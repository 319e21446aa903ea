"""The mining job: Algorithms 1 and 2. Its settings are thresholds and a number of partitions."""

from collections.abc import Iterable, Iterator

from mces.discovery.mining.mapping import BlockCounts, map_block
from mces.discovery.mining.reducing import reduce_partition
from mces.discovery.mining.substrings import Substrings
from mces.jobs.base import Job


class MineJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, BlockCounts]]:
        thresholds, partitions = self.settings
        yield from enumerate(map_block(self.read_block(line), thresholds, partitions))

    def reducer(
        self, partition: int, batches: Iterable[BlockCounts]
    ) -> Iterator[tuple[int, Substrings]]:
        thresholds, _ = self.settings
        yield partition, reduce_partition(batches, thresholds)


if __name__ == "__main__":
    MineJob.run()
