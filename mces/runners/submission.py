"""One job on a cluster: what its tasks need, who words its command, and why it failed."""

import re
from dataclasses import dataclass
from typing import Any

from mrjob.parse import is_uri

from mces.errors import JobError
from mces.io.remote.causes import with_advice
from mces.io.remote.destination import current_destination
from mces.jobs.base import Job
from mces.jobs.errand import ErrandJob
from mces.jobs.intake import IntakeJob
from mces.jobs.scan import ScanJob
from mces.runners.stores import Store

# No file is larger, so none is cut in two.
ONE_TASK_PER_FILE = {"mapreduce.input.fileinputformat.split.minsize": 2**50}
PLAIN_OUTPUT = {"mapreduce.output.fileoutputformat.compress": "false"}
_GATEWAY_MB = 300  # for a task that reads or writes files itself
_ERRAND_MB = 1200  # it may hold a few million peaks
_NO_MCES = re.compile(
    r"No module named|ImportError|python[^ ]*\"?: (not found|No such file|Permission denied|error=)"
)
_MASTER_FAULT = re.compile(r"Invalid event \w+ on (TaskAttempt|Task|Job) ")


@dataclass(frozen=True)
class Submission:
    name: str  # the job's class
    folder: str  # its own, in the store
    tasks: int
    python_mb: int  # what a task needs
    heap_mb: int  # what the JVM that feeds it needs


class NoMcesError(JobError):
    """The nodes cannot start the job's Python, or import mces with it."""


class MasterFaultError(JobError):
    """The job's master got two events in an order that Hadoop does not foresee, and gave up.

    A node that is declared lost just as a reducer complains of it can do this.
    """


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
        return None if is_uri(path) else self._store.share(path, name)


def memory_for(job: type[Job], block_bases: int) -> tuple[int, int]:
    """Megabytes for Python and for Java, which holds a block's line several times over."""
    if job is ErrandJob:
        return _ERRAND_MB + _GATEWAY_MB, 256
    millions = -(-block_bases // 1_000_000)
    if job is IntakeJob:
        return 400 + 12 * millions + _GATEWAY_MB, 256
    writes = issubclass(job, ScanJob) and current_destination() is not None
    return 400 + 25 * millions + _GATEWAY_MB * writes, 256 + 8 * millions


def explain(job: str, cause: str) -> JobError:
    if _NO_MCES.search(cause):
        return NoMcesError(
            f"{job} failed: {cause}; a node cannot import mces. Install it in the same place on "
            "every node, or let --conf name the nodes' python_bin or ship the environment"
        )
    if _MASTER_FAULT.search(cause):
        return MasterFaultError(f"{job} failed: {cause}; that is a fault in Hadoop, so try again")
    return JobError(f"{job} failed: {with_advice(cause)}")
