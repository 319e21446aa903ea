"""The job of `mces scan`: rows of sites, in pieces of bounded size. It has no reducers."""

from collections.abc import Iterator

from mces.io.stretches import Stretch
from mces.jobs.base import Job
from mces.sites.listing import Listed, Lister


class ListingJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, Listed | tuple[int, bytes]]]:
        block, lister = self.read_block(line), Lister(self.settings)
        stretch = Stretch(block.sequences, block.first, 0, len(block.sequences.text))
        origins, pieces = lister.origins(stretch), 0
        for start, end in lister.parts(stretch):
            if rows := lister.rows(stretch, origins, start, end):
                yield block.first, (pieces, rows)
                pieces += 1
            self.set_status(f"{end:,} bases of the block")  # Hadoop ends silent tasks
        located = len(origins) - origins.count(None)
        yield block.first, Listed(len(block.sequences), located, pieces)


if __name__ == "__main__":
    ListingJob.run()
