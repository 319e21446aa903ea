"""A result's folder on a cluster. It is put together in a draft beside it, and then renamed."""

import contextlib
import logging
import posixpath
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mces.errors import OutputError
from mces.io.remote.causes import FileSystemError, with_advice
from mces.io.remote.files import Files, connected, is_object_store, many_calls, open_input
from mces.io.remote.owners import is_abandoned, new_name
from mces.io.spool import Spool
from mces.io.streams import CHUNK

log = logging.getLogger("mces")

# In a draft: the new result, the one that it replaces, and a note while they change places.
_NEW, _OLD, _NOTE = "new", "old", "publishing"
_open: list["Destination"] = []


class Destination:
    def __init__(self, name: str, files: Files) -> None:
        self.name, self.files = name, files
        self.uri = files.qualified(name).rstrip("/")
        parent = posixpath.dirname(self.uri)
        self.draft = f"{parent}/{new_name('.mces-draft')}"
        self.local: Path | None = None  # the draft on this machine, while there is one
        self._adopted: dict[Path, str] = {}
        for entry in files.children(parent):
            if is_abandoned(entry.name):
                discard_draft(files, entry.uri)

    def contents(self) -> list[str] | None:
        """Everything under the folder, as relative paths. None if it is a file."""
        if (whole := self.files.status(self.uri)) and not whole.is_folder:
            return None
        found, folders = [], [(self.uri, "")]
        for folder, prefix in folders:  # which grows
            for entry in self.files.children(folder):
                found.append(prefix + entry.name)
                # A result is shallow, and another folder may be vast.
                if entry.is_folder and len(folders) < 20:
                    folders.append((entry.uri, f"{prefix}{entry.name}/"))
        return found

    def adopt(self, uri: str, path: Path) -> bool:
        """Whether a file of the draft will take the place of `path`, which is then left empty."""
        if not (self.local and path.is_relative_to(self.local) and uri.startswith(self.draft)):
            return False
        path.touch()
        self._adopted[path] = uri
        return True

    def publish(self, index_file: str) -> None:
        """Where renames copy, the index comes last, and a folder without one is no result."""
        assert self.local
        files, new, local = self.files, f"{self.draft}/{_NEW}", self.local
        last = local / index_file if is_object_store(self.uri) else None

        def send(path: Path) -> None:
            uri = f"{new}/{path.relative_to(local).as_posix()}"
            if path.is_dir():
                files.make_folder(uri)
            elif path in self._adopted:
                files.rename(self._adopted[path], uri)
            else:
                files.put(path, uri)

        files.make_folder(new)
        with many_calls() as pool:
            list(pool.map(send, [path for path in local.rglob("*") if path != last]))
        files.write(f"{self.draft}/{_NOTE}", f"{self.uri}\n{index_file}".encode())
        if files.status(self.uri):
            files.rename(self.uri, f"{self.draft}/{_OLD}")
        files.write(f"{self.draft}/{_NOTE}-new", b"")
        files.rename(new, self.uri)
        if last:
            files.put(last, f"{self.uri}/{index_file}")


class DraftFile(Spool):
    """A table that tasks made in a destination's draft. It is moved into the result there."""

    def __init__(self, uri: str, destination: Destination) -> None:
        self._uri, self._destination = uri, destination

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool.of_bytes, (b"".join(self.chunks()),)

    def chunks(self) -> Iterator[bytes]:
        with open_input(self._uri, self._uri) as stream:
            yield from iter(lambda: stream.read(CHUNK), b"")

    def copy_to(self, path: Path) -> None:
        if not self._destination.adopt(self._uri, path):
            super().copy_to(path)


def discard_draft(files: Files, draft: str) -> None:
    """If it was being published, what is half there goes, and the earlier result comes back."""
    if files.status(f"{draft}/{_NOTE}"):
        uri, _, index_file = files.read(f"{draft}/{_NOTE}").decode().partition("\n")
        if index_file and not files.status(f"{uri}/{index_file}"):
            if is_object_store(uri) and files.status(f"{draft}/{_NOTE}-new"):
                files.remove(uri)
            old = f"{draft}/{_OLD}"
            for entry in files.children(old):
                files.make_folder(uri)
                if not files.status(f"{uri}/{entry.name}"):
                    files.rename(entry.uri, f"{uri}/{entry.name}")
    files.remove(draft)


def current_destination() -> Destination | None:
    """The one that a command has opened for its result, before the work."""
    return _open[-1] if _open else None


@contextlib.contextmanager
def writing_to(name: str) -> Iterator[Destination]:
    """Blocks for one name share a draft, which goes when the outermost ends."""
    try:
        if (outer := current_destination()) and outer.name == name:
            yield outer
            return
        with connected() as files:
            _open.append(destination := Destination(name, files))
            try:
                yield destination
            finally:
                _open.remove(destination)
                try:
                    discard_draft(files, destination.draft)
                except FileSystemError as error:
                    log.warning("mces: warning: %s was not removed: %s", destination.draft, error)
    except FileSystemError as error:
        raise OutputError(f"{name}: cannot write the result: {with_advice(error)}") from None
