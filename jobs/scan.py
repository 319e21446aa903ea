"""The scanning job: every sequence's sites, and whatever else is tallied. It has no reducers."""

from collections.abc import Iterator
from typing import Any

from mces.dataset.blocks import Block
from mces.jobs.base import Job
from mces.sites.extras import Extra
from mces.sites.scanning import scan_block
from mces.sites.shelves import shelve


class ScanJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, Any]]:
        return self.scan(self.read_block(line))

    def scan(self, block: Block) -> Iterator[tuple[int, Any]]:
        scan, extras, shelf, _ = self.settings
        for number, extra in enumerate(extras):
            yield block.first, Extra(number, len(block.sequences), extra(block))
        if scan.patterns:
            tally, pieces = scan_block(block, scan)
            yield block.first, tally
            if shelf and block.is_test:
                with self.cluster_files() as files:
                    shelved = shelve(pieces, block.first, shelf, files)
                yield block.first, shelved
                return
            for numbered_piece in enumerate(pieces):
                yield block.first, numbered_piece


if __name__ == "__main__":
    ScanJob.run()
