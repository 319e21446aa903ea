"""A run's scratch folder on a cluster: on HDFS, or on a file system that every node has mounted."""

import shutil
import tempfile
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

from mces.errors import JobError, OptionError
from mces.io.hdfs import Hadoop

CLEANUP_SECONDS = 120


class Store(ABC):
    """What is put in `outbox` is under `root`, by the same name, after `send`."""

    def __init__(self, root: str, outbox: Path) -> None:
        self.root = root
        self.outbox = outbox
        self._shared: dict[tuple[str, str], str] = {}

    def fraction(self, path: str, name: str) -> str:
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
    def lines(self, pattern: str) -> Iterator[bytes]:
        """The lines of the files under `root` that match."""

    @abstractmethod
    def remove(self) -> None: ...


class FolderStore(Store):
    def __init__(self, parent: Path) -> None:
        parent.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix="mces-", dir=parent)).resolve()
        super().__init__(f"file://{folder}", folder)  # Hadoop's paths are not percent-encoded

    def send(self) -> None:
        """The outbox is the folder itself."""

    def lines(self, pattern: str) -> Iterator[bytes]:
        for path in sorted(self.outbox.glob(pattern)):
            with path.open("rb") as file:
                yield from file

    def remove(self) -> None:
        shutil.rmtree(self.outbox, ignore_errors=True)


class HdfsStore(Store):
    def __init__(self, parent: str, hadoop: Hadoop, outbox: Path) -> None:
        outbox.mkdir()
        super().__init__(f"{parent.removesuffix('/')}/mces-{uuid.uuid4().hex}", outbox)
        self._hadoop = hadoop
        self.leftovers: list[str] = []  # what `remove` removes

    def send(self) -> None:
        if not self.leftovers:
            self.leftovers.append(self.root)
            try:
                self._hadoop.call("fs", "-mkdir", "-p", self.root)
            except JobError as error:
                self.leftovers.clear()
                raise JobError(f"cannot make the scratch folder {self.root}: {error}") from None
        folders = sorted(self.outbox.iterdir())
        names = [folder.name for folder in folders]
        self._hadoop.call("fs", "-put", "-d", *names, self.root, cwd=self.outbox)
        for folder in folders:
            shutil.rmtree(folder)

    def lines(self, pattern: str) -> Iterator[bytes]:
        with self._hadoop.read(f"{self.root}/{pattern}") as stream:
            # Only a read that broke off ends in half a line, and that raises next.
            yield from (line for line in stream if line.endswith(b"\n"))

    def remove(self) -> None:
        if self.leftovers:
            flags = "-r", "-f", "-skipTrash"
            self._hadoop.call("fs", "-rm", *flags, *self.leftovers, timeout=CLEANUP_SECONDS)
