"""What all jobs share: their settings, their protocol, and how a block reaches a mapper."""

import base64
import functools
import pickle
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mrjob.job import MRJob
from mrjob.protocol import BytesValueProtocol

from mces.core.progress import report_done
from mces.dataset.blocks import Block
from mces.errors import JobError
from mces.version import VERSION


class PackedProtocol:
    """A whole number as the key, and any value on the same line.

    A pair costs mrjob about 30 µs, so a value is a batch of arrays and never one tuple.
    """

    def read(self, line: bytes) -> tuple[int, Any]:
        key, _, value = line.partition(b"\t")
        return int(key), pickle.loads(base64.b64decode(value))

    def write(self, key: int, value: Any) -> bytes:
        return b"%d\t%b" % (key, base64.b64encode(pickle.dumps(value, protocol=5)))


def write_block(block: Block, folder: Path) -> Path:
    """A file of one line, which a cluster gives to one map task."""
    path = folder / f"{'test' if block.is_test else 'control'}-{block.first:012d}"
    with path.open("wb") as file:
        file.writelines((block.to_line(), b"\n"))
    return path


class Job(MRJob):
    """One step: a mapper, and perhaps a reducer."""

    INPUT_PROTOCOL = BytesValueProtocol
    INTERNAL_PROTOCOL = PackedProtocol
    OUTPUT_PROTOCOL = PackedProtocol

    def configure_args(self) -> None:
        super().configure_args()
        self.add_file_arg("--settings", help="the driver's settings for this job, pickled")
        self.add_passthru_arg("--driver-version", default=VERSION, help="of the mces that pickled")
        self.add_passthru_arg("--progress", type=Path, help="gets a byte for each finished line")

    def load_args(self, args: list[str]) -> None:
        super().load_args(args)
        if self.options.driver_version != VERSION:
            raise JobError(
                f"this node has mces {VERSION}, but the driver has {self.options.driver_version}; "
                "install one version everywhere"
            )

    def map_pairs(self, pairs: Iterable[Any], step_num: int = 0) -> Any:
        return super().map_pairs(self._noting_progress(pairs), step_num)

    def _noting_progress(self, pairs: Iterable[Any]) -> Iterator[Any]:
        for pair in pairs:
            yield pair
            report_done(self.options.progress, 1)

    @functools.cached_property
    def settings(self) -> Any:
        return pickle.loads(Path(self.options.settings).read_bytes())

    def read_block(self, line: bytes) -> Block:
        """A line is a block, or on one machine `@` and the hexadecimal path of a file with one."""
        if line.startswith(b"@"):
            with open(bytes.fromhex(line[1:].decode()), "rb") as file:  # noqa: PTH123
                line = file.read()
        block = Block.from_line(line)
        self.set_status(f"block from sequence {block.first + 1}")  # Hadoop ends silent tasks
        return block
