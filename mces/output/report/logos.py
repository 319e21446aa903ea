"""Writes logos/. A command has them drawn by other processes, which start while it searches."""

import contextlib
import os
import pickle
import queue
import socket
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from mces.core.progress import showing_progress

if TYPE_CHECKING:
    from mces.arrays import Floats

_MOST_PAINTERS = 4
_Files = dict[str, bytes]  # by suffix


class _Painters:
    """The processes of `painter.py`, and what they were asked to draw."""

    def __init__(self, count: int) -> None:
        ours, theirs = zip(*(socket.socketpair() for _ in range(count)), strict=True)
        descriptors = [end.fileno() for end in theirs]
        command = [sys.executable, "-P", "-m", "mces.output.report.painter"]
        self._process = subprocess.Popen(
            [*command, *map(str, descriptors)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,  # after a failure we draw here, which shows the cause
            pass_fds=descriptors,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        for end in theirs:
            end.close()
        self._ends, self._idle = ours, queue.SimpleQueue[socket.socket]()
        for end in ours:
            self._idle.put(end)
        self._waiters = ThreadPoolExecutor(count)
        self._orders: dict[tuple[bytes, str], Future[_Files | None]] = {}

    def order(self, matrix: "Floats", letters: str) -> Future[_Files | None]:
        key = matrix.tobytes(), letters
        if key not in self._orders:
            self._orders[key] = self._waiters.submit(self._fetch, matrix, letters)
        return self._orders[key]

    def _fetch(self, matrix: "Floats", letters: str) -> _Files | None:
        end = self._idle.get()
        try:
            end.sendall(pickle.dumps((matrix, letters)))
            with end.makefile("rb") as answer:
                files: _Files = pickle.load(answer)
            return files
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        finally:
            self._idle.put(end)

    def close(self) -> None:
        is_busy = not self._orders or not all(order.done() for order in self._orders.values())
        for end in self._ends:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
        self._waiters.shutdown(cancel_futures=True)
        for end in self._ends:
            end.close()
        if is_busy:
            self._process.kill()
        self._process.wait()


_painters: ContextVar[_Painters | None] = ContextVar("painters", default=None)


@contextlib.contextmanager
def drawing_ahead(threads: int) -> Iterator[None]:
    """Lets other cores import logomaker now, and draw whatever `expect_logos` announces."""
    painters = None
    if threads > 1 and "logomaker" not in sys.modules:
        # macOS's libraries do not survive a fork.
        count = min(threads, _MOST_PAINTERS) if sys.platform == "linux" else 1
        with contextlib.suppress(OSError):
            painters = _Painters(count)
    token = _painters.set(painters)
    try:
        yield
    finally:
        _painters.reset(token)
        if painters:
            painters.close()


def expect_logos(matrices: Iterable["Floats"], letters: str = "ACGT") -> None:
    """A hint that `draw_logos` will be asked for these."""
    if painters := _painters.get():
        for matrix in matrices:
            painters.order(matrix, letters)


def draw_logos(matrices: Mapping[str, "Floats"], folder: Path, letters: str = "ACGT") -> None:
    folder.mkdir()
    expect_logos(matrices.values(), letters)
    drawn: list[str] = []
    with showing_progress("Drawing logos", lambda: len(drawn) / max(len(matrices), 1)):
        for name, matrix in matrices.items():
            for suffix, content in _files(matrix, letters).items():
                (folder / f"{name}.{suffix}").write_bytes(content)
            drawn.append(name)


def _files(matrix: "Floats", letters: str) -> _Files:
    painters = _painters.get()
    if painters and (files := painters.order(matrix, letters).result()):
        return files
    from mces.core.logo_figures import logo_files

    return logo_files(matrix, letters)
