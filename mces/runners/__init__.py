"""The one place that knows how to start a job, on each of mrjob's runners."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mces.core.options import CLUSTER_RUNNERS, Execution
from mces.errors import JobError
from mces.io.remote.causes import FileSystemError, with_advice
from mces.runners.launcher import Launcher, beside_the_genome
from mces.runners.machine import MachineLauncher

if TYPE_CHECKING:
    from mces.io.remote.gateway import Hadoop

__all__ = ["Launcher", "beside_the_genome", "hadoop_for", "open_launcher"]


@contextlib.contextmanager
def open_launcher(execution: Execution) -> Iterator[Launcher]:
    """A launcher whose scratch files go when the block ends, however it ends."""
    try:
        with tempfile.TemporaryDirectory(prefix="mces-", ignore_cleanup_errors=True) as scratch:
            launcher = _launcher_class(execution.runner)(execution, Path(scratch).resolve())
            with contextlib.closing(launcher):
                launcher.open()
                yield launcher
    except FileSystemError as error:
        raise JobError(with_advice(error)) from None
    except OSError as error:
        raise JobError(
            f"{error.filename or tempfile.gettempdir()}: {error.strerror or error}; scratch files "
            "go to TMPDIR, and need about twice the size of the decompressed input"
        ) from error
    except MemoryError:
        raise JobError("out of memory; try fewer --threads or a smaller --block-size") from None


def hadoop_for(runner: str | None, conf: str | None) -> "Hadoop":
    """The one that such a launcher will use."""
    from mces.runners.conf import hadoop_of, read_conf

    launcher: Any = _launcher_class(runner or "auto")
    return hadoop_of(read_conf(conf, launcher.RUNNER) if runner in CLUSTER_RUNNERS else {})


def _launcher_class(runner: str) -> type[Launcher]:
    """A run on one machine does not pay for importing the clusters' modules."""
    if runner == "hadoop":
        from mces.runners.hadoop import HadoopLauncher

        return HadoopLauncher
    if runner == "spark":
        from mces.runners.spark import SparkLauncher

        return SparkLauncher
    return MachineLauncher
