"""The one place that knows how to start a job, on each of mrjob's runners."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from mces.launch.launcher import Launcher
from mces.launch.machine import MachineLauncher
from mces.options import Execution

__all__ = ["Launcher", "open_launcher"]


@contextlib.contextmanager
def open_launcher(execution: Execution) -> Iterator[Launcher]:
    """A launcher whose scratch files go when the block ends, however it ends."""
    scratch = Path(tempfile.mkdtemp(prefix="mces-")).resolve()
    try:
        with contextlib.closing(_launcher_class(execution.runner)(execution, scratch)) as launcher:
            yield launcher
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _launcher_class(runner: str) -> type[Launcher]:
    """A run on one machine does not pay for importing the clusters' modules."""
    if runner == "hadoop":
        from mces.launch.hadoop import HadoopLauncher

        return HadoopLauncher
    if runner == "spark":
        from mces.launch.spark import SparkLauncher

        return SparkLauncher
    return MachineLauncher
