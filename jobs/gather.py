"""Gathers the stretches around the possible sites of rare motifs. It has no reducers."""

from collections.abc import Iterator

from mces.core.sequences import Sequences
from mces.jobs.base import Job


class GatherJob(Job):
    def mapper(
        self, _: None, line: bytes
    ) -> Iterator[tuple[int, tuple[bool, int, list[Sequences]]]]:
        baits, both_strands, seed = self.settings
        block = self.read_block(line)
        caught = [bait.gather(block.sequences, both_strands, seed) for bait in baits]
        yield block.first, (block.is_test, len(block.sequences), caught)


if __name__ == "__main__":
    GatherJob.run()
