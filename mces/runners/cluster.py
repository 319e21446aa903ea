"""What Hadoop and Spark share: blocks and lines go to a store, and mrjob words the command."""

import functools
import logging
import os
import re
import shutil
import sys
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from mrjob.parse import is_uri

from mces.core.options import Execution
from mces.core.progress import end_bar
from mces.dataset.intake import Intake, SetSummary
from mces.errors import InputError, JobError
from mces.io.hdfs import Hadoop, HdfsFile
from mces.io.sources import HdfsPath, Source
from mces.jobs.base import Job, PackedProtocol
from mces.jobs.intake import IntakeJob
from mces.runners.conf import Options, overlay, read_conf
from mces.runners.launcher import TASK_ENVIRONMENT, Launcher
from mces.runners.stores import Store
from mces.version import VERSION

log = logging.getLogger("mces")
# No file is larger, so none is cut in two.
ONE_TASK_PER_FILE = {"mapreduce.input.fileinputformat.split.minsize": 2**50}
PLAIN_OUTPUT = {"mapreduce.output.fileoutputformat.compress": "false"}
REDUCERS = "mapreduce.job.reduces"
_NO_MCES = re.compile(
    r"No module named|ImportError|python[^ ]*\"?: (not found|No such file|error=2)"
)


@dataclass(frozen=True)
class Submission:
    name: str  # the job's class
    folder: str  # its own, in the store
    python_mb: int  # what a task needs
    heap_mb: int  # what the JVM that feeds it needs


class CommandMaker:
    """For an mrjob runner that only words its command, and leaves its files to a store."""

    _create_dir_archives: Any
    _create_setup_wrapper_scripts: Any

    def __init__(self, store: Store, **options: Any) -> None:
        self._store = store
        super().__init__(**options)

    def prepare(self) -> None:
        self._create_dir_archives()
        self._create_setup_wrapper_scripts()

    def _dest_in_wd_mirror(self, path: str, name: str) -> str | None:
        return None if is_uri(path) else self._store.fraction(path, name)


class ClusterLauncher(Launcher):
    RUNNER: ClassVar[Any]
    store: Store

    def __init__(self, execution: Execution, scratch: Path) -> None:
        super().__init__(execution, scratch)
        self.conf = read_conf(execution.conf, self.RUNNER)
        self._blocks = 0
        self._largest_block = execution.block_size

    @property
    def runner(self) -> str:
        return self.execution.runner

    @functools.cached_property
    def hadoop(self) -> Hadoop:
        return Hadoop.find(self.conf.get("hadoop_bin"))

    @abstractmethod
    def _defaults(self, submission: Submission) -> Options:
        """The options that `--conf` can override."""

    @abstractmethod
    def _submit(self, submission: Submission, options: Options) -> None:
        """Sends the store's outbox, and returns once the job has succeeded."""

    def run(self, job: type[Job], settings: Any) -> Iterator[tuple[int, Any]]:
        return self._run(job, settings, None)

    def run_on_lines(
        self, job: type[Job], settings: Any, lines: Sequence[bytes]
    ) -> Iterator[tuple[int, Any]]:
        return self._run(job, settings, lines) if lines else iter(())

    def in_driver(self, source: Source) -> Source:
        if not isinstance(source, HdfsPath):
            return source
        file = HdfsFile(source.name, self.hadoop)
        file.check()
        return file

    def close(self) -> None:
        try:
            self.store.remove()
        except JobError as error:
            log.warning("mces: warning: %s was not removed: %s", self.store.root, error)

    def _take_in(self, sets: Sequence[tuple[Source, Intake]]) -> list[SetSummary]:
        remote = {
            number: (source.name, intake)
            for number, (source, intake) in enumerate(sets)
            if isinstance(source, HdfsPath)
        }
        for uri, _ in remote.values():
            HdfsFile(uri, self.hadoop).check()
        local = {number: pair for number, pair in enumerate(sets) if number not in remote}
        found = dict(zip(local, super()._take_in(list(local.values())), strict=True))
        shutil.move(self.block_folder, self.store.outbox / "blocks")
        settings = remote and (self.hadoop, f"{self.store.root}/blocks", remote)
        found |= self.run_on_lines(IntakeJob, settings, [b"%d" % number for number in remote])
        if len(found) != len(sets):
            raise JobError(f"{len(found)} of the {len(sets)} inputs were read")
        summaries = [found[number] for number in range(len(sets))]
        for summary, (_, intake) in zip(summaries, sets, strict=True):
            if isinstance(summary, InputError):
                raise summary
            self._blocks += len(summary.block_bases) * (1 + intake.shuffle)
        self._largest_block = max(max(summary.block_bases) for summary in summaries)
        return summaries

    def _run(
        self, job: type[Job], settings: Any, lines: Sequence[bytes] | None
    ) -> Iterator[tuple[int, Any]]:
        settings_file = self.write_settings(settings)
        local = settings_file.parent
        outgoing = self.store.outbox / local.name
        outgoing.mkdir()
        for number, line in enumerate(lines or ()):
            (outgoing / f"line-{number}").write_bytes(line + b"\n")
        folder = f"{self.store.root}/{local.name}"
        inputs = f"{folder}/line-*" if lines else f"{self.store.root}/blocks"
        submission = Submission(job.__name__, folder, *self._memory(job))

        arguments = ["--no-conf", "--runner", self.runner, "--settings", str(settings_file)]
        options = job([*arguments, "--driver-version", VERSION, inputs])._runner_kwargs()
        tasks = len(lines) if lines else self._blocks
        options |= overlay(
            self.RUNNER,
            self._common_defaults(tasks),
            self._defaults(submission),
            self.conf,
            {"jobconf": PLAIN_OUTPUT},
        )
        if "reducer" not in options["steps"][0]:
            del options["jobconf"][REDUCERS]
        options |= {"local_tmp_dir": str(local), "output_dir": f"{folder}/output"}
        log.info("  %s: submitting %s map task%s", job.__name__, f"{tasks:,}", "s" * (tasks > 1))
        try:
            self._submit(submission, options)
        finally:
            end_bar()
        yield from map(PackedProtocol().read, self.store.lines(f"{local.name}/output/part-*"))
        shutil.rmtree(local)

    def _common_defaults(self, tasks: int) -> Options:
        """A shared installation: every node has this interpreter in the same place."""
        environment = TASK_ENVIRONMENT | {"PYTHONSAFEPATH": "1"}
        if "python_bin" not in self.conf and (path := os.environ.get("PYTHONPATH")):
            environment["PYTHONPATH"] = os.pathsep.join(
                map(os.path.abspath, path.split(os.pathsep))
            )
        return {
            "python_bin": [sys.executable],
            "bootstrap_mrjob": False,
            "cmdenv": environment,
            "jobconf": {REDUCERS: min(128, max(2, tasks // 8))},
        }

    def _memory(self, job: type[Job]) -> tuple[int, int]:
        """Megabytes for Python and for Java, which holds a block's line several times over."""
        millions = -(-self._largest_block // 1_000_000)
        helpers = 600 if job is IntakeJob else 0  # it runs two `hadoop fs` at once
        return 400 + 25 * millions + helpers, 256 + 8 * millions


def explain(job: str, cause: str) -> JobError:
    hint = ""
    if _NO_MCES.search(cause):
        hint = (
            "; a node cannot import mces. Install it in the same place on every node, or let "
            "--conf name the nodes' python_bin or ship the environment"
        )
    elif re.search(r"MemoryError|physical.{1,2}memory|heap space|exit status 137", cause, re.I):
        hint = "; try a smaller --block-size, or give tasks more memory with --conf"
    return JobError(f"{job} failed: {cause}{hint}")
