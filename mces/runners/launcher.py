"""What the pipeline may ask of any runner."""

import functools
import importlib
import inspect
import itertools
import logging
import pickle
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

from mces.core.options import Execution
from mces.core.progress import showing_progress
from mces.core.threads import thread_pool
from mces.dataset.blocks import Block
from mces.dataset.intake import Intake, SetSummary, take_in
from mces.io.sources import RemoteSet, Source, file_or_parts
from mces.jobs.base import Job, write_block
from mces.kernels.simd import forced_path_setting

if TYPE_CHECKING:
    from mces.io.remote.destination import Destination
    from mces.io.remote.files import Files

# Tasks are the unit of parallelism. The setting for distutils spares them importing setuptools.
TASK_ENVIRONMENT = (
    {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    | {"SETUPTOOLS_USE_DISTUTILS": "stdlib"}
    | forced_path_setting()
)

# mrjob's runners import pyspark only to learn its folder, which would slow every run.
if "pyspark" not in sys.modules:
    sys.modules["pyspark"] = None  # type: ignore[assignment]
    try:
        importlib.import_module("mrjob.bin")
    finally:
        del sys.modules["pyspark"]

logging.getLogger("mrjob").addHandler(logging.NullHandler())
# Running without a configuration file is intended.
logging.getLogger("mrjob.conf").addFilter(lambda record: "No configs" not in str(record.msg))


Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class BlockCount(NamedTuple):
    blocks: int = 0
    bases: int = 0
    largest: int = 0

    def plus(self, other: "BlockCount") -> "BlockCount":
        largest = max(self.largest, other.largest)
        return BlockCount(self.blocks + other.blocks, self.bases + other.bases, largest)


@dataclass(frozen=True)
class Errand(Generic[Value]):
    """A call of a function under `beside_the_genome`, which lacks only its launcher."""

    function: Any
    arguments: dict[str, Any]

    def __call__(self, launcher: "Launcher") -> Value:
        value: Value = self.function.__wrapped__(launcher, **self.arguments)
        return value

    def names(self) -> list[str]:
        """Among them, those of all files that the call may read."""
        given = self.arguments.values()
        items = [item for v in given for item in (v if isinstance(v, list | tuple) else [v])]
        found = [getattr(item, "name", getattr(item, "exclude", item)) for item in items]
        return [name for name in found if isinstance(name, str)]


def beside_the_genome(
    function: Callable[Concatenate["Launcher", Arguments], Value],
) -> Callable[Concatenate["Launcher", Arguments], Value]:
    """For a function that makes blocks. If its `genome` is on the cluster, a task runs it."""

    @functools.wraps(function)
    def call(launcher: Launcher, /, *given: Arguments.args, **named: Arguments.kwargs) -> Value:
        _, *arguments = (
            inspect.signature(function).bind(launcher, *given, **named).arguments.items()
        )
        errand: Errand[Value] = Errand(call, dict(arguments))
        return launcher.beside(errand.arguments["genome"], errand)

    return call


class Launcher(ABC):
    """Holds the blocks of one run, and runs jobs over them."""

    def __init__(self, execution: Execution, scratch: Path) -> None:
        self.execution = execution
        self.scratch = scratch
        self.block_folder = scratch / "blocks"
        self.block_folder.mkdir()
        self.count = BlockCount()
        self.shuffled_bytes: dict[str, int] = {}  # from mappers to reducers, by job
        self._job_numbers = itertools.count(1)
        self._abandoned = threading.Event()

    @property
    @abstractmethod
    def runner(self) -> str:
        """The name of mrjob's runner, once the blocks are made."""

    @property
    def bases(self) -> int:
        return self.count.bases

    @abstractmethod
    def run(self, job: type[Job], settings: Any) -> Iterator[tuple[int, Any]]:
        """The job's output over all blocks, in any order."""

    @abstractmethod
    def run_on_lines(
        self, job: type[Job], settings: Any, lines: Sequence[bytes]
    ) -> Iterator[tuple[int, Any]]:
        """The job's output over short lines of ASCII, in any order. It needs no blocks.

        On a cluster each line is a map task. On one machine a task may get several.
        """

    def in_driver(self, source: Source) -> Source:
        """The source as this process can read it."""
        return file_or_parts(source.name) if isinstance(source, RemoteSet) else source

    def beside(self, genome: str | None, errand: Errand[Value]) -> Value:
        return errand(self)

    def destination(self) -> "Destination | None":
        """The result's folder, if tasks can write into its draft."""
        return None

    def run_errands(self, errands: Sequence[Callable[["Files", Path], Value]]) -> list[Value]:
        """Calls each in a task of its own, with the cluster's files and a scratch folder."""
        raise TypeError(f"the {self.runner} runner has no cluster")

    def describe(self) -> dict[str, Any]:
        """What result.json says of this kind of runner alone."""
        return {}

    def open(self) -> None:  # noqa: B027
        """Prepares what the run needs outside `scratch`."""

    def close(self) -> None:  # noqa: B027
        """Removes what the run left outside `scratch`."""

    def make_blocks(self, sets: Sequence[tuple[Source, Intake]]) -> list[SetSummary]:
        summaries = self._take_in(sets)
        for summary, (_, intake) in zip(summaries, sets, strict=True):
            sizes = summary.block_bases * (1 + intake.shuffle)
            self.count = self.count.plus(BlockCount(len(sizes), sum(sizes), max(sizes)))
        return summaries

    def write_settings(self, settings: Any) -> Path:
        """Pickles a job's settings into a new folder, which is that job's to use."""
        folder = self.scratch / f"job-{next(self._job_numbers)}"
        folder.mkdir()
        path = folder / "settings.pickle"
        path.write_bytes(pickle.dumps(settings, protocol=5))
        return path

    def _take_in(self, sets: Sequence[tuple[Source, Intake]]) -> list[SetSummary]:
        """Reads the sets side by side."""

        def fraction_read() -> float | None:
            fractions = [source.fraction_read() for source, _ in sets]
            return sum(filter(None, fractions)) / len(sets) if any(fractions) else None

        with (
            showing_progress("  Read", fraction_read),
            thread_pool(self.execution.threads) as pool,
        ):
            try:
                return list(pool.map(lambda pair: take_in(pair[0], pair[1], self._store), sets))
            except BaseException:
                self._abandoned.set()
                raise

    def _store(self, block: Block) -> None:
        if self._abandoned.is_set():
            raise InterruptedError
        write_block(block, self.block_folder)
