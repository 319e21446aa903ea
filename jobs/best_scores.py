"""The scanning job of a comparison: each sequence's best score for every matrix. No reducers."""

from collections.abc import Iterator

from mces.arrays import Bytes, Ints
from mces.jobs.base import Job
from mces.sites.grades import best_scores


class BestScoresJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, tuple[Ints, Bytes]]]:
        block = self.read_block(line)
        for piece in best_scores(block.sequences, *self.settings):
            yield block.first, piece


if __name__ == "__main__":
    BestScoresJob.run()
