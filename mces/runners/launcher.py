"""What the pipeline may ask of any runner."""

import importlib
import itertools
import logging
import pickle
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from mces.core.options import Execution
from mces.core.progress import showing_progress
from mces.dataset.blocks import Block
from mces.dataset.intake import Intake, SetSummary, take_in
from mces.io.sources import Source
from mces.jobs.base import Job, write_block

# Tasks are the unit of parallelism. The last setting spares each of them importing setuptools.
TASK_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | (
    {"SETUPTOOLS_USE_DISTUTILS": "stdlib"} if sys.version_info < (3, 12) else {}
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


class Launcher(ABC):
    """Holds the blocks of one run, and runs jobs over them."""

    def __init__(self, execution: Execution, scratch: Path) -> None:
        self.execution = execution
        self.scratch = scratch
        self.block_folder = scratch / "blocks"
        self.block_folder.mkdir()
        self.bases = 0  # in all blocks
        self.shuffled_bytes: dict[str, int] = {}  # from mappers to reducers, by job
        self._job_numbers = itertools.count(1)
        self._abandoned = threading.Event()

    @property
    @abstractmethod
    def runner(self) -> str:
        """The name of mrjob's runner, once the blocks are made."""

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
        return source

    def close(self) -> None:  # noqa: B027
        """Removes what the run left outside `scratch`."""

    def make_blocks(self, sets: Sequence[tuple[Source, Intake]]) -> list[SetSummary]:
        summaries = self._take_in(sets)
        for summary, (_, intake) in zip(summaries, sets, strict=True):
            self.bases += summary.bases * (1 + intake.shuffle)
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
            ThreadPoolExecutor(self.execution.threads) as pool,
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
