"""Cuts files on HDFS into blocks, one task a file. Only their summaries go back to the driver."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from mces.dataset.blocks import Block
from mces.dataset.intake import SetSummary, take_in
from mces.errors import InputError
from mces.io.hdfs import HdfsFile
from mces.jobs.base import Job, write_block

BYTES_PER_UPLOAD = 500_000_000


class IntakeJob(Job):
    """A line is the number of a set.

    The blocks go to the cluster as files, because later jobs give one task to a file, and a task's
    own output is a single one. A second attempt writes the same bytes under the same names.
    """

    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, SetSummary | InputError]]:
        hadoop, self.destination, sets = self.settings
        self.hadoop = hadoop.on_this_node()
        uri, intake = sets[int(line)]
        self.held: list[Path] = []
        outcome: SetSummary | InputError
        with tempfile.TemporaryDirectory(prefix="mces-") as folder:
            self.folder = Path(folder)
            try:
                outcome = take_in(HdfsFile(uri, self.hadoop), intake, self.store)
                self.upload()
            except InputError as error:  # a failed task would be tried again, in vain
                outcome = error
        yield int(line), outcome

    def store(self, block: Block) -> None:
        self.set_status(f"block from sequence {block.first + 1}")
        self.held.append(write_block(block, self.folder))
        if sum(path.stat().st_size for path in self.held) >= BYTES_PER_UPLOAD:
            self.upload()

    def upload(self) -> None:
        if names := [path.name for path in self.held]:
            # Without -d, a killed attempt would leave a half file under another name.
            self.hadoop.call("fs", "-put", "-f", "-d", *names, self.destination, cwd=self.folder)
        while self.held:
            self.held.pop().unlink()


if __name__ == "__main__":
    IntakeJob.run()
