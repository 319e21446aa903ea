"""What the benchmarks share: timing a whole command, and printing a table."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

MCES = (sys.executable, "-m", "mces")
Command = Sequence[str | int | float | Path]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # of the largest process


# A child's peak memory starts from its parent's, so a small process does the starting.
_WAITER = """import os, sys
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[2], sys.argv[2:]), 0)
os.write(int(sys.argv[1]), b"%f %d" % (usage.ru_utime + usage.ru_stime, usage.ru_maxrss))
sys.exit(os.waitstatus_to_exitcode(status))"""


def measure(command: Command, folder: Path | None = None, output: Path | None = None) -> Cost:
    """Runs the command in `folder`, and raises with its last words if it fails."""
    with (
        tempfile.TemporaryFile() as log,
        tempfile.TemporaryFile() as usage,
        Path(output or os.devnull).open("wb") as out,
    ):
        words = [sys.executable, "-IS", "-c", _WAITER, str(usage.fileno()), *map(str, command)]
        start = time.perf_counter()
        status = subprocess.call(
            words, cwd=folder, stdout=out, stderr=log, pass_fds=[usage.fileno()]
        )
        seconds = time.perf_counter() - start
        log.seek(0)
        usage.seek(0)
        if status:
            last_words = log.read()[-600:].decode(errors="replace")
            raise RuntimeError(f"{' '.join(words[5:])} ended with status {status}:\n{last_words}")
        cpu_seconds, peak = map(float, usage.read().split())
    return Cost(seconds, cpu_seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def print_header(*names: str) -> None:
    print_row(*names)
    print_row(*["---"] * len(names))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
