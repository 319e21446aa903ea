"""Runs the function that makes a run's blocks in a task, beside a genome that is on the cluster."""

import dataclasses
import io
import logging
import logging.handlers
import os
import pickle
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mces.core.options import Execution, Method
from mces.dataset.blocks import Block
from mces.io.remote.files import Files
from mces.io.sources import Parts, Strings, TextFile
from mces.io.uris import is_remote, local_path
from mces.jobs.base import Job, upload_block
from mces.runners.launcher import BlockCount, Launcher
from mces.runners.stores import Store

log = logging.getLogger("mces")


class Cut(NamedTuple):
    value: Any
    blocks: BlockCount
    messages: list[tuple[int, str]]  # what was logged, with its level


class StaysInDriverError(Exception):
    """An argument cannot be sent to a task."""


class Cutting:
    """An errand. The driver's own files among the arguments go to the store's outbox."""

    def __init__(
        self, call: Callable[[Launcher], Any], execution: Execution, store: Store, folder: str
    ) -> None:
        self._execution, self._folder = dataclasses.replace(execution, threads=1), folder
        packed = io.BytesIO()
        _Sender(packed, store).dump(call)
        self._call = packed.getvalue()

    def __call__(self, files: Files, scratch: Path) -> bytes:
        launcher = _TaskLauncher(self._execution, scratch, files, self._folder)
        heard = logging.handlers.BufferingHandler(capacity=10_000)
        log.addHandler(heard)
        log.setLevel(logging.INFO)
        try:
            value = pickle.loads(self._call)(launcher)
        finally:
            log.removeHandler(heard)
        said = [(r.levelno, r.getMessage()) for r in heard.buffer if not hasattr(r, "bar")]
        return zlib.compress(pickle.dumps(Cut(value, launcher.count, said), protocol=5), 1)


def unpack_cut(packed: bytes) -> Cut:
    cut: Cut = pickle.loads(zlib.decompress(packed))
    for level, message in cut.messages:
        log.log(level, "%s", message)
    return cut


class _Sender(pickle.Pickler):
    def __init__(self, file: io.BytesIO, store: Store) -> None:
        super().__init__(file, protocol=5)
        self._store = store

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Strings):
            raise StaysInDriverError
        if isinstance(value, Parts):
            return Parts, (value.name, value.files)
        if isinstance(value, TextFile):
            return TextFile, (value.name, self._sent(value.place))
        if isinstance(value, Method) and value.exclude and not is_remote(value.exclude):
            sent = self._sent(local_path(os.fspath(value.exclude)))
            return pickle.loads, (pickle.dumps(dataclasses.replace(value, exclude=sent)),)
        return NotImplemented

    def _sent(self, place: str) -> str:
        if is_remote(place):
            return place
        if not os.path.isfile(place):  # noqa: PTH113 (a pipe, or a sheet of a workbook)
            raise StaysInDriverError
        return self._store.share(place, Path(place).name.replace(":", "_"))


class _TaskLauncher(Launcher):
    """It only makes blocks, straight onto the cluster."""

    def __init__(self, execution: Execution, scratch: Path, files: Files, folder: str) -> None:
        super().__init__(execution, scratch)
        self._files, self._folder = files, folder

    @property
    def runner(self) -> str:
        return self.execution.runner

    def run(self, job: type[Job], settings: Any) -> Iterator[tuple[int, Any]]:
        raise TypeError("a task cannot start a job")

    def run_on_lines(
        self, job: type[Job], settings: Any, lines: Sequence[bytes]
    ) -> Iterator[tuple[int, Any]]:
        return self.run(job, settings)

    def _store(self, block: Block) -> None:
        upload_block(self._files, self._folder, block)
