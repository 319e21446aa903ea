"""The scanning job for many blocks: reducers add up its extra tallies, to spare the driver."""

import functools
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from mces.dataset.blocks import Block
from mces.jobs.scan import ScanJob
from mces.sites.extras import Extra


class SummedScanJob(ScanJob):
    """A key below zero stands for one share of one tally of one set. All else passes through."""

    def scan(self, block: Block) -> Iterator[tuple[int, Any]]:
        _, extras, _, shares = self.settings
        share = 2 * (zlib.crc32(b"%d" % block.first) % shares) + block.is_test
        for key, value in super().scan(block):
            is_summed = isinstance(value, Extra) and hasattr(value.value, "plus")
            yield -1 - share * len(extras) - value.number if is_summed else key, value

    def reducer(self, key: int, values: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        for value in [functools.reduce(Extra.plus, values)] if key < 0 else values:
            yield key, value


if __name__ == "__main__":
    SummedScanJob.run()
