"""What Hadoop and Spark share: blocks and lines go to a store, and mrjob words the command."""

import contextlib
import logging
import os
import pickle
import shutil
import sys
import time
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, ClassVar

from mces.core.fingerprint import code_fingerprint
from mces.core.options import Execution
from mces.core.progress import end_bar
from mces.dataset.intake import Intake, SetSummary
from mces.errors import JobError, McesError
from mces.io.remote.destination import Destination, current_destination
from mces.io.remote.files import Files, connected
from mces.io.sources import RemoteSet, Source
from mces.io.uris import file_system_of, is_remote
from mces.jobs.base import Job, PackedProtocol, Surroundings
from mces.jobs.errand import ErrandJob
from mces.jobs.intake import IntakeJob
from mces.runners.conf import Options, hadoop_of, overlay, read_conf
from mces.runners.environment import PYTHON, pack_environment
from mces.runners.errands import Cutting, StaysInDriverError, unpack_cut
from mces.runners.launcher import TASK_ENVIRONMENT, Errand, Launcher, Value
from mces.runners.remote_sets import list_set, take_in_remote
from mces.runners.stores import HadoopStore, Store
from mces.runners.submission import (
    PLAIN_OUTPUT,
    MasterFaultError,
    NoMcesError,
    Submission,
    memory_for,
)

log = logging.getLogger("mces")
REDUCERS = "mapreduce.job.reduces"
_OWN_PYTHON = ("python_bin", "task_python_bin", "setup")


class ClusterLauncher(Launcher):
    RUNNER: ClassVar[Any]
    store: Store

    def __init__(self, execution: Execution, scratch: Path) -> None:
        super().__init__(execution, scratch)
        self.conf = read_conf(execution.conf, self.RUNNER)
        self.jobs: list[str] = []
        self.waited = 0.0  # seconds, for jobs
        self._exits = contextlib.ExitStack()
        self._files: Files | None = None
        self._block_folders: list[str] = []
        self._offsets: dict[int, int] = {}
        self._file_systems: set[str] = set()  # those that tasks touch, besides the store's

    @property
    def runner(self) -> str:
        return self.execution.runner

    @property
    def files(self) -> Files:
        """Spark on one machine needs no Hadoop, unless a URI is given."""
        if not self._files:
            self._files = self._exits.enter_context(connected(hadoop_of(self.conf)))
        return self._files

    @abstractmethod
    def _open_store(self) -> Store: ...

    @abstractmethod
    def _defaults(self, submission: Submission) -> Options:
        """The options that `--conf` can override."""

    @abstractmethod
    def _submit(self, submission: Submission, options: Options) -> None:
        """Sends the store's outbox, and returns once the job has succeeded."""

    def open(self) -> None:
        self.store = self._open_store()
        self._exits.callback(self._remove_store)

    def close(self) -> None:
        self._exits.close()

    def run(self, job: type[Job], settings: Any) -> Iterator[tuple[int, Any]]:
        return self._run(job, settings, None)

    def run_on_lines(
        self, job: type[Job], settings: Any, lines: Sequence[bytes]
    ) -> Iterator[tuple[int, Any]]:
        return self._run(job, settings, lines) if lines else iter(())

    def run_errands(self, errands: Sequence[Callable[[Files, Path], Value]]) -> list[Value]:
        self.files  # noqa: B018 (tasks are told the driver's Hadoop)
        lines = [b"%d" % number for number in range(len(errands))]
        outcomes = dict(self.run_on_lines(ErrandJob, errands, lines))
        if len(outcomes) != len(errands):
            raise JobError(f"{len(outcomes)} of the {len(errands)} tasks gave an answer")
        for outcome in outcomes.values():
            if isinstance(outcome, McesError):
                raise outcome
        return [outcomes[number] for number in range(len(errands))]

    def in_driver(self, source: Source) -> Source:
        if isinstance(source, RemoteSet):
            self.touch(source.name)
        return super().in_driver(source)

    def beside(self, genome: str | None, errand: Errand[Value]) -> Value:
        if not is_remote(genome):
            return super().beside(genome, errand)
        folder = f"{self.store.root}/windows-{len(self._block_folders)}"
        for uri in filter(is_remote, errand.names()):
            self.touch(uri)
        try:
            cutting = Cutting(errand, self.execution, self.store, folder)
        except StaysInDriverError:
            return super().beside(genome, errand)
        cut = unpack_cut(*self.run_errands([cutting]))
        self._block_folders.append(folder)
        self.count = self.count.plus(cut.blocks)
        value: Value = cut.value
        return value

    def destination(self) -> Destination | None:
        if result := current_destination():
            self.touch(result.uri)
        return result

    def touch(self, uri: str) -> None:
        """Notes that tasks will read or write there, so that jobs ask for its token."""
        self._file_systems.add(file_system_of(self.files.qualified(uri)))

    def describe(self) -> dict[str, Any]:
        traffic = self._files.traffic if self._files else {}
        return {
            "jobs": list(self.jobs),
            "seconds_in_jobs": round(self.waited, 3),
            "driver_bytes": {way: traffic.get(way, 0) for way in ("read", "written")},
        }

    def _hadoop_store(self, parent: str | None, *, on_yarn: bool) -> Store:
        drafts = [result.draft for result in [current_destination()] if result]
        return HadoopStore(parent or "tmp/mrjob", self.files, self.scratch, drafts, on_yarn=on_yarn)

    def _remove_store(self) -> None:
        try:
            self.store.remove()
        except JobError as error:
            log.warning("mces: warning: %s was not removed: %s", self.store.root, error)

    def _token_places(self) -> list[str]:
        places = {file_system_of(self.store.root), *self._file_systems}
        return sorted(place for place in places if not place.startswith("file:"))

    def _take_in(self, sets: Sequence[tuple[Source, Intake]]) -> list[SetSummary]:
        remote = {n: pair for n, pair in enumerate(sets) if isinstance(pair[0], RemoteSet)}
        local = {n: pair for n, pair in enumerate(sets) if n not in remote}
        listed = []
        for source, intake in remote.values():
            self.files  # noqa: B018 (the listing shares this JVM)
            listed.append(list_set(source.name, intake))
            self.touch(listed[-1].files[0].place)
        found = dict(zip(local, super()._take_in(list(local.values())), strict=True))
        if local:
            name = f"blocks-{len(self._block_folders)}"
            shutil.move(self.block_folder, self.store.outbox / name)
            self.block_folder.mkdir()
            self._block_folders.append(f"{self.store.root}/{name}")
        if remote:
            taken = take_in_remote(self, listed, self.store.root, len(self._offsets))
            found.update(zip(remote, taken.summaries, strict=True))
            self._block_folders.append(taken.folder)
            self._offsets |= taken.offsets
        return [found[number] for number in range(len(sets))]

    def _run(
        self, job: type[Job], settings: Any, lines: Sequence[bytes] | None
    ) -> Iterator[tuple[int, Any]]:
        try:
            local = self._attempt(job, settings, lines)
        except NoMcesError:
            if any(self.conf.get(name) for name in _OWN_PYTHON):
                raise
            self._ship_environment()
            local = self._attempt(job, settings, lines)
        except MasterFaultError:
            log.info("  %s: Hadoop's master gave up, so the job is submitted again", job.__name__)
            local = self._attempt(job, settings, lines)
        yield from map(PackedProtocol().read, self.store.lines(f"{local.name}/output", "part-"))
        shutil.rmtree(local)

    def _ship_environment(self) -> None:
        log.info(
            "  The nodes lack this mces, so it goes with the jobs, with its Python. A --conf like "
            "configs/%s-shipped.conf spares the attempt that failed.",
            self.runner,
        )
        pack_environment(archive := self.scratch / "environment.tar.gz")
        shipped = {"upload_archives": [f"{archive}#environment"]}
        self.conf = overlay(
            self.RUNNER, self.conf, shipped, {"task_python_bin": [f"environment/{PYTHON}"]}
        )

    def _attempt(self, job: type[Job], settings: Any, lines: Sequence[bytes] | None) -> Path:
        """The job's local folder, whose name its folder in the store has too."""
        settings_file = self.write_settings(settings)
        local = settings_file.parent
        told = Surroundings(self._files.hadoop if self._files else None, self._offsets)
        (surroundings := local / "surroundings.pickle").write_bytes(pickle.dumps(told))
        outgoing = self.store.outbox / local.name
        outgoing.mkdir()
        for number, line in enumerate(lines or ()):
            (outgoing / f"line-{number}").write_bytes(line + b"\n")
        folder = f"{self.store.root}/{local.name}"
        tasks = len(lines) if lines else self.count.blocks
        largest = self.count.largest or self.execution.block_size
        submission = Submission(job.__name__, folder, tasks, *memory_for(job, largest))

        arguments = ["--no-conf", "--runner", self.runner, "--driver-version", code_fingerprint()]
        arguments += ["--settings", str(settings_file), "--surroundings", str(surroundings)]
        inputs = [f"{folder}/line-*"] if lines else self._block_folders
        options = job([*arguments, *inputs])._runner_kwargs()
        options |= overlay(
            self.RUNNER,
            self._common_defaults(2 if job is IntakeJob else min(128, max(2, tasks // 8))),
            self._defaults(submission),
            self.conf,
            {"jobconf": PLAIN_OUTPUT},
        )
        if "reducer" not in options["steps"][0]:
            del options["jobconf"][REDUCERS]
        options |= {"local_tmp_dir": str(local), "output_dir": f"{folder}/output"}
        log.info("  %s: submitting %s map task%s", job.__name__, f"{tasks:,}", "s" * (tasks > 1))
        self.jobs.append(job.__name__)
        try:
            self._submit(submission, options)
        finally:
            end_bar()
        return local

    @contextlib.contextmanager
    def _waiting(self) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.waited += time.perf_counter() - start

    def _common_defaults(self, reducers: int) -> Options:
        """A shared installation: every node has this interpreter in the same place."""
        environment = TASK_ENVIRONMENT | {"PYTHONSAFEPATH": "1", "MALLOC_ARENA_MAX": "2"}
        path = os.environ.get("PYTHONPATH")
        if path and not any(self.conf.get(name) for name in ("python_bin", "task_python_bin")):
            environment["PYTHONPATH"] = os.pathsep.join(
                map(os.path.abspath, path.split(os.pathsep))
            )
        if isinstance(self.store, HadoopStore) or self._file_systems:
            # Without Kerberos, a task's own calls would be those of the NodeManager's user.
            environment["HADOOP_USER_NAME"] = self.files.user()
        return {
            "python_bin": [sys.executable],
            "bootstrap_mrjob": False,
            "cmdenv": environment,
            "jobconf": {REDUCERS: reducers},
        }
