"""The scanning job: every sequence's sites. It has no reducers."""

from collections.abc import Iterator

from mces.jobs.base import Job
from mces.sites.scanning import BlockTally, Piece, scan_block


class ScanJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, BlockTally | tuple[int, Piece]]]:
        block = self.read_block(line)
        tally, pieces = scan_block(block, self.settings)
        yield block.first, tally
        for numbered_piece in enumerate(pieces):
            yield block.first, numbered_piece


if __name__ == "__main__":
    ScanJob.run()
