"""A run's scratch folder on a cluster: on one of Hadoop's file systems, or mounted everywhere."""

import contextlib
import itertools
import json
import logging
import shutil
import tempfile
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path, PurePath

from mces.errors import JobError, OptionError
from mces.io.remote.causes import FileSystemError, with_advice
from mces.io.remote.destination import discard_draft
from mces.io.remote.files import AT_ONCE, Entry, Files, many_calls
from mces.io.remote.owners import is_abandoned, new_name
from mces.runners.yarn import end_applications

log = logging.getLogger("mces")

_RECORD = "run.json"  # what else to remove if the driver is killed
_RECORD_VERSION = 1
_PULSE = "alive"
_PULSE_SECONDS = 600
_LONGEST_SILENCE = 86_400  # seconds, after which a run from another machine counts as dead


class Store(ABC):
    """What is put in `outbox` is under `root`, by the same name, after `send`."""

    def __init__(self, name: str, root: str, outbox: Path) -> None:
        self.name = name  # also the tag of the run's applications
        self.root = root
        self.outbox = outbox
        self._shared: dict[tuple[str, str], str] = {}

    def share(self, path: str, name: str) -> str:
        """The URI of a copy of a file. An environment is thus sent once for all jobs."""
        if (path, name) not in self._shared:
            if not Path(path).is_file():
                raise OptionError(f"{path}, which the --conf file names, is not a file")
            folder = self.outbox / f"file-{len(self._shared)}"
            folder.mkdir()
            shutil.copy(path, folder / name)
            self._shared[path, name] = f"{self.root}/{folder.name}/{name}"
        return self._shared[path, name]

    @abstractmethod
    def send(self) -> None: ...

    @abstractmethod
    def lines(self, folder: str, prefix: str) -> Iterator[bytes]:
        """The lines of the files in a folder under `root` whose names start so."""

    @abstractmethod
    def remove(self) -> None: ...


class FolderStore(Store):
    def __init__(self, parent: Path) -> None:
        parent.mkdir(parents=True, exist_ok=True)
        for folder in parent.iterdir():
            if is_abandoned(folder.name):
                shutil.rmtree(folder, ignore_errors=True)
        folder = parent.resolve() / new_name()
        folder.mkdir(0o700)
        super().__init__(folder.name, f"file://{folder}", folder)  # Hadoop does not percent-encode

    def send(self) -> None:
        """The outbox is the folder itself."""

    def lines(self, folder: str, prefix: str) -> Iterator[bytes]:
        for path in sorted((self.outbox / folder).glob(f"{prefix}*")):
            with path.open("rb") as file:
                yield from file

    def remove(self) -> None:
        shutil.rmtree(self.outbox, ignore_errors=True)


class HadoopStore(Store):
    """`scratch` is the run's local folder, and `drafts` are the URIs of its unfinished results."""

    def __init__(
        self, parent: str, files: Files, scratch: Path, drafts: list[str], *, on_yarn: bool
    ) -> None:
        self._files, self._scratch = files, scratch
        self._ended = threading.Event()
        self._pulse = threading.Thread(target=self._show_life, daemon=True)
        name = new_name()
        record = {"version": _RECORD_VERSION, "yarn": on_yarn, "local": str(scratch)}
        try:
            parent = files.qualified(parent)
            super().__init__(name, f"{parent.removesuffix('/')}/{name}", scratch / "outbox")
            self._clear_abandoned(parent)
            # Tasks unpickle what is in it. On a mounted one they may run as another user.
            files.make_folder(self.root, private=not parent.startswith("file:"))
            try:
                files.write(
                    f"{self.root}/{_RECORD}", json.dumps(record | {"drafts": drafts}).encode()
                )
            except BaseException:
                files.remove(self.root)
                raise
        except FileSystemError as error:
            raise JobError(
                f"cannot make a scratch folder in {parent}: {with_advice(error)}"
            ) from None
        self.outbox.mkdir()
        self._pulse.start()

    def send(self) -> None:
        def upload(path: Path) -> None:
            self._files.put(path, f"{self.root}/{path.relative_to(self.outbox).as_posix()}")
            path.unlink()

        with many_calls() as pool:
            list(pool.map(upload, [path for path in self.outbox.rglob("*") if path.is_file()]))

    def lines(self, folder: str, prefix: str) -> Iterator[bytes]:
        def download(entry: Entry) -> Path:
            self._files.get(entry.uri, path := Path(inbox, entry.name))
            return path

        entries = self._files.children(f"{self.root}/{folder}")
        wanted = iter(sorted(e for e in entries if e.name.startswith(prefix) and e.size))
        with tempfile.TemporaryDirectory(dir=self._scratch) as inbox, many_calls() as pool:
            while batch := list(itertools.islice(wanted, AT_ONCE)):
                for path in pool.map(download, batch):
                    with path.open("rb") as file:
                        yield from file
                    path.unlink()

    def remove(self) -> None:
        self._ended.set()
        self._pulse.join()
        self._files.remove(self.root)

    def _show_life(self) -> None:
        while not self._ended.wait(_PULSE_SECONDS):
            with contextlib.suppress(FileSystemError):
                self._files.write(f"{self.root}/{_PULSE}", b"")

    def _clear_abandoned(self, parent: str) -> None:
        for run in self._files.children(parent):
            try:
                if (abandoned := is_abandoned(run.name)) is None:
                    times = [entry.modified for entry in (run, *self._files.children(run.uri))]
                    abandoned = time.time() - max(times) > _LONGEST_SILENCE
                if abandoned:
                    self._clear(run)
            except (FileSystemError, ValueError) as error:
                log.warning("mces: warning: %s was not removed: %s", run.uri, error)

    def _clear(self, run: Entry) -> None:
        log.info("Clearing up after a run that was killed: %s", run.uri)
        file = self._files.status(f"{run.uri}/{_RECORD}")
        record = json.loads(self._files.read(file.uri)) if file and file.size else {}
        if record.get("yarn"):
            end_applications(self._files, run.name)
        for draft in record.get("drafts", ()):
            if is_abandoned(PurePath(draft).name) is not False:
                discard_draft(self._files, draft)
        local = Path(record.get("local", ""))
        if is_abandoned(run.name) and local.name.startswith("mces-"):
            shutil.rmtree(local, ignore_errors=True)
        self._files.remove(run.uri)
