"""What all jobs share: their settings, their protocol, and how a block reaches a mapper."""

import base64
import contextlib
import functools
import os
import pickle
import tempfile
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mrjob import options
from mrjob.job import MRJob
from mrjob.protocol import BytesValueProtocol

from mces.core.fingerprint import code_fingerprint
from mces.core.progress import report_done
from mces.dataset.blocks import PIECE_STRIDE, Block
from mces.errors import JobError

if TYPE_CHECKING:
    from mces.io.remote.files import Files
    from mces.io.remote.gateway import Hadoop

_STATUS_SECONDS = 60  # Hadoop ends a task that is silent for ten minutes
_SWITCHES_THAT_JOBS_READ = (
    *("jobconf", "libjars", "max_output_files"),
    *("upload_archives", "upload_dirs", "upload_files"),
)


@dataclass(frozen=True)
class Surroundings:
    """What any task on a cluster is told, whatever its job."""

    hadoop: "Hadoop | None" = None
    offsets: dict[int, int] = field(default_factory=dict)  # the sequences before each piece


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


def upload_block(files: "Files", destination: str, block: Block) -> None:
    with tempfile.TemporaryDirectory(prefix="mces-") as folder:
        path = write_block(block, Path(folder))
        files.put_whole(path, f"{destination}/{path.name}")


class Job(MRJob):
    """One step: a mapper, and perhaps a reducer."""

    INPUT_PROTOCOL = BytesValueProtocol
    INTERNAL_PROTOCOL = PackedProtocol
    OUTPUT_PROTOCOL = PackedProtocol

    def __init__(self, args: list[str] | None = None) -> None:
        self._is_script = args is None
        super().__init__(args)

    def configure_args(self) -> None:
        if self._is_script:
            super().configure_args()
        else:
            self._add_few_args()
        self.add_file_arg("--settings", help="the driver's settings for this job, pickled")
        self.add_file_arg("--surroundings", help="on a cluster, pickled")
        self.add_passthru_arg("--driver-version", help="the fingerprint of the mces that pickled")
        self.add_passthru_arg("--progress", type=Path, help="gets a byte for each finished line")

    def _add_few_args(self) -> None:
        """mrjob's own, less its runners' 150 switches: a small run makes dozens of jobs."""
        self.arg_parser.add_argument(dest="args", nargs="*")
        options._add_basic_args(self.arg_parser)
        options._add_job_args(self.arg_parser)
        options._add_runner_args(self.arg_parser, _SWITCHES_THAT_JOBS_READ)
        options._add_step_args(self.arg_parser)

    def load_args(self, args: list[str]) -> None:
        super().load_args(args)
        if (driver := self.options.driver_version) and driver != code_fingerprint():
            raise JobError(
                f"this node has mces {code_fingerprint()}, but the driver has {driver}; install "
                "the same code everywhere, or ship the environment"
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

    @functools.cached_property
    def surroundings(self) -> Surroundings:
        path = self.options.surroundings
        found: Surroundings = pickle.loads(Path(path).read_bytes()) if path else Surroundings()
        return found

    @contextlib.contextmanager
    def cluster_files(self) -> Iterator["Files"]:
        from mces.io.remote.files import connected
        from mces.io.remote.gateway import SMALL_JVM

        assert self.surroundings.hadoop
        # The last heap size counts, and Hadoop's script puts this variable last.
        os.environ["HADOOP_CLIENT_OPTS"] = f"-Xmx192m {SMALL_JVM}"
        with connected(self.surroundings.hadoop.on_this_node()) as files:
            yield files

    @contextlib.contextmanager
    def showing_life(self) -> Iterator[None]:
        done = threading.Event()

        def report() -> None:
            while not done.wait(_STATUS_SECONDS):
                self.set_status("working")

        threading.Thread(target=report, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def read_block(self, line: bytes) -> Block:
        """A line is a block, or on one machine `@` and the hexadecimal path of a file with one."""
        if line.startswith(b"@"):
            with open(bytes.fromhex(line[1:].decode()), "rb") as file:  # noqa: PTH123
                line = file.read()
        block = Block.from_line(line)
        if block.first >= PIECE_STRIDE:
            piece, first = divmod(block.first, PIECE_STRIDE)
            block = replace(block, first=self.surroundings.offsets[piece] + first)
        self.set_status(f"block from sequence {block.first + 1}")  # Hadoop ends silent tasks
        return block
