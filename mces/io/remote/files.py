"""Lists, reads and writes files by URI. Errors are `FileSystemError`s, in Hadoop's words."""

import contextlib
import functools
import io
import os
import posixpath
import re
import secrets
import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from mces.errors import InputError, JobError, McesError
from mces.io.remote.causes import FileSystemError, with_advice
from mces.io.remote.gateway import Gateway, Hadoop

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

AT_ONCE = 16  # calls, which mostly wait
# Here a rename is a copy, and a new file appears only when it is whole.
_OBJECT_STORES = ("s3:", "s3a:", "s3n:", "gs:", "wasb:", "wasbs:", "oss:", "cosn:", "obs:")
_PATH = "org.apache.hadoop.fs.Path"
_MOST_JOINED = 500  # HDFS logs a concat as one edit, whose size is limited
_LEAST_READ = 1 << 17


class Entry(NamedTuple):
    uri: str
    size: int
    is_folder: bool
    modified: float

    @property
    def name(self) -> str:
        return posixpath.basename(self.uri)


def _in_java(
    method: Callable[Concatenate["Files", Arguments], Value],
) -> Callable[Concatenate["Files", Arguments], Value]:
    @functools.wraps(method)
    def call(files: "Files", /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        with files.calling():
            return method(files, *arguments, **keywords)

    return call


class Files(Gateway):
    def __init__(self, hadoop: Hadoop) -> None:
        super().__init__(hadoop)
        self.traffic: Counter[str] = Counter()  # bytes "read" and "written" by this process
        self._counting = threading.Lock()

    @_in_java
    def user(self) -> str:
        users = self.java("org.apache.hadoop.security.UserGroupInformation")
        return str(users.getCurrentUser().getShortUserName())

    @_in_java
    def setting(self, name: str, default: str = "") -> str:
        return str(self.conf.get(name, default))

    @_in_java
    def qualified(self, name: str) -> str:
        """A whole URI. A relative path lies in the Hadoop user's home on `fs.defaultFS`."""
        system, path = self._locate(name)
        uri = path.makeQualified(system.getUri(), system.getHomeDirectory()).toString()
        return re.sub(r"^([^/]*:)/(?!/)", r"\1///", uri)  # mrjob takes file:/a for a path

    @_in_java
    def status(self, uri: str) -> Entry | None:
        system, path = self._locate(uri)
        return _entry(system.getFileStatus(path)) if system.exists(path) else None

    @_in_java
    def children(self, uri: str) -> list[Entry]:
        system, path = self._locate(uri)
        return list(map(_entry, system.listStatus(path))) if system.exists(path) else []

    @_in_java
    def matches(self, pattern: str) -> list[Entry]:
        system, path = self._locate(pattern)
        return list(map(_entry, system.globStatus(path) or ()))

    @_in_java
    def make_folder(self, uri: str, *, private: bool = False) -> None:
        system, path = self._locate(uri)
        if not system.mkdirs(path):
            raise FileSystemError(f"{uri} could not be made")
        if private:
            with contextlib.suppress(FileSystemError), self.calling():  # some have no modes
                mode = self.java("org.apache.hadoop.fs.permission.FsPermission")("700")
                system.setPermission(path, mode)

    @_in_java
    def remove(self, uri: str) -> None:
        system, path = self._locate(uri)
        if system.exists(path):
            system.delete(path, True)
        self._prune(uri)

    @_in_java
    def rename(self, old: str, new: str) -> None:
        """Raises if `new` exists. Hadoop's usual rename would put a folder into it."""
        system, path = self._locate(old)
        target = self.java(_PATH)(new)
        if system.getScheme() == "hdfs":
            options = self.array("org.apache.hadoop.fs.Options$Rename", [])
            system.rename(path, target, options)
        elif system.exists(target) or not system.rename(path, target):
            raise FileSystemError(f"{old} could not be renamed to {new}")
        self._prune(old)

    @_in_java
    def put(self, file: Path, uri: str) -> None:
        system, path = self._locate(uri)
        source = self.java("java.io.File")(str(file.absolute())).toPath()
        with contextlib.closing(system.create(path, True)) as out:
            self._count("written", self.java("java.nio.file.Files").copy(source, out))

    def put_whole(self, file: Path, uri: str) -> None:
        """For a task, whose other attempts may be writing the same bytes there, or be killed."""
        if is_object_store(uri):
            self.put(file, uri)
            return
        draft = f"{posixpath.dirname(uri)}/_{secrets.token_hex(8)}"  # which jobs do not read
        self.put(file, draft)
        try:
            self.rename(draft, uri)
        except FileSystemError:
            self.remove(draft)
            if not self.status(uri):
                raise

    def write(self, uri: str, content: bytes) -> None:
        with tempfile.NamedTemporaryFile() as file:
            file.write(content)
            file.flush()
            self.put(Path(file.name), uri)

    @_in_java
    def get(self, uri: str, file: Path) -> None:
        system, path = self._locate(uri)
        with contextlib.closing(system.open(path)) as source:
            self._copy(source, str(file.absolute()), -1)

    @contextlib.contextmanager
    def open(self, uri: str, start: int = 0) -> Iterator[IO[bytes]]:
        with self.calling():
            system, path = self._locate(uri)
            source = system.open(path)
            source.seek(start)
        try:
            with tempfile.NamedTemporaryFile() as relay:

                def read(size: int) -> bytes:
                    # Bytes in py4j's messages would be decoded one by one.
                    with self.calling():
                        return os.pread(relay.fileno(), self._copy(source, relay.name, size), 0)

                yield io.BufferedReader(_Reader(read), _LEAST_READ)
        finally:
            with contextlib.suppress(FileSystemError), self.calling():
                source.close()

    def read(self, uri: str) -> bytes:
        with self.open(uri) as stream:
            return stream.read()

    @_in_java
    def can_join(self, uri: str) -> bool:
        """Whether files there can be joined without being copied."""
        system, _ = self._locate(uri)
        return bool(system.getScheme() == "hdfs")

    @_in_java
    def join(self, first: str, others: Sequence[str]) -> None:
        """Moves the blocks of files in one folder to the end of the first. None may be empty."""
        system, path = self._locate(first)
        for start in range(0, len(others), _MOST_JOINED):
            paths = list(map(self.java(_PATH), others[start : start + _MOST_JOINED]))
            system.concat(path, self.array(_PATH, paths))

    def _prune(self, uri: str) -> None:
        """Some S3 servers keep real folders, which outlast their objects for a while."""
        if not is_object_store(uri):
            return
        parent, name = posixpath.split(uri)
        if not any(entry.name == name for entry in self.children(parent)):
            return
        folders = [uri]
        for folder in folders:  # which grows
            folders += [entry.uri for entry in self.children(folder) if entry.is_folder]
        for system, path in map(self._locate, reversed(folders)):
            system.mkdirs(path)  # Hadoop deletes only what has an object
            system.delete(path, True)

    def _locate(self, uri: str) -> tuple[Any, Any]:
        path = self.java(_PATH)(uri)
        return path.getFileSystem(self.conf), path

    def _copy(self, source: Any, file: str, size: int) -> int:
        with contextlib.closing(self.java("java.io.FileOutputStream")(file)) as out:
            copied = int(self.java("org.apache.commons.io.IOUtils").copyLarge(source, out, 0, size))
        self._count("read", copied)
        return copied

    def _count(self, way: str, size: int) -> None:
        with self._counting:
            self.traffic[way] += size


class _Reader(io.RawIOBase):
    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _entry(status: Any) -> Entry:
    uri = status.getPath().toString()
    return Entry(uri, status.getLen(), status.isDirectory(), status.getModificationTime() / 1000)


@contextlib.contextmanager
def many_calls() -> Iterator[ThreadPoolExecutor]:
    pool = ThreadPoolExecutor(AT_ONCE)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def is_object_store(uri: str) -> bool:
    return uri.startswith(_OBJECT_STORES)


_shared: list[Files] = []  # one entry for each user
_sharing = threading.Lock()


@contextlib.contextmanager
def connected(hadoop: Hadoop | None = None) -> Iterator[Files]:
    """Blocks that overlap share a JVM. By default, the Hadoop that was last asked for."""
    with _sharing:
        fitting = [files for files in _shared if hadoop in (None, files.hadoop)]
        files = fitting[-1] if fitting else Files(hadoop or Hadoop.find())
        _shared.append(files)
    try:
        yield files
    finally:
        with _sharing:
            _shared.remove(files)
            is_last = files not in _shared
        if is_last:
            files.close()


@contextlib.contextmanager
def reading_input(name: str) -> Iterator[Files]:
    """Tells what is wrong with an input from what is wrong with the cluster."""
    try:
        with connected() as files:
            yield files
    except FileSystemError as error:
        raise _blame(name, str(error)) from None
    except JobError as error:
        raise JobError(f"{name}: {error}") from None


def _blame(name: str, cause: str) -> McesError:
    if cause.startswith("FileNotFoundException"):
        is_folder = "is not a file" in cause or "is a directory" in cause.lower()
        return InputError(
            f"{name}: {'Is a directory' if is_folder else 'No such file or directory'}"
        )
    if "Permission denied" in cause or "AccessDenied" in cause:
        cause = cause.removeprefix("AccessControlException: ")
        return InputError(f"{name}: {cause}; ask its owner to let you read it")
    return JobError(f"{name}: {with_advice(cause)}")


@contextlib.contextmanager
def open_input(uri: str, name: str, start: int = 0) -> Iterator[IO[bytes]]:
    with reading_input(name) as files, files.open(uri, start) as stream:
        yield stream
