"""Where a set of sequences comes from: a file, here or on a cluster, or strings in memory."""

import contextlib
import hashlib
import itertools
import os
import re
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO, TypeAlias

import numpy as np

from mces import kernels
from mces.core.sequences import SEPARATOR, Sequences
from mces.errors import InputError, OptionError
from mces.io.fasta import Letters, Seen, is_rna, read_fasta
from mces.io.parts import joint_checksum, local_parts
from mces.io.peaks.workbooks import sheet_as_text, split_sheet
from mces.io.streams import CHUNK, FREE_DECOMPRESSED, ChecksumReader, text_chunks
from mces.io.uris import is_remote, local_path

Input: TypeAlias = str | os.PathLike[str] | Iterable[str]
STDIN = "-"


class Source(ABC):
    """Sequences that are read once. `sha256` and `seen` are known after that."""

    name: str
    sha256: str = ""
    seen = Seen()

    @abstractmethod
    def batches(self, letters: Letters) -> Iterator[Sequences]: ...

    def fraction_read(self) -> float | None:
        """None where the size is not known."""
        return None


class TextFile(Source):
    """A file or a pipe, by its path or URI. As a source it is FASTA or FASTQ.

    `place` is where it lies, if that is not what messages call it.
    """

    def __init__(self, path: str, place: str | None = None) -> None:
        self.name = path
        self.place = place or local_path(path)
        self.is_hashed = True
        self._free = FREE_DECOMPRESSED
        self._reader: ChecksumReader | None = None
        self._size = 0
        self._head: list[bytes] = []
        self._chunks: Generator[bytes, None, None] | None = None

    def open(self, start: int = 0) -> contextlib.AbstractContextManager[IO[bytes]]:
        if is_remote(self.place):
            from mces.io.remote.files import open_input

            return open_input(split_sheet(self.place)[0], self.name, start)
        if is_stdin(self.place):
            if sys.stdin is None:
                raise InputError(f"{STDIN}: standard input is closed")
            return contextlib.nullcontext(sys.stdin.buffer)
        try:
            file = Path(split_sheet(self.place)[0]).open("rb")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}") from None
        except ValueError:
            raise InputError(f"{self.name!r}: no file can have this name") from None
        if start:
            file.seek(start)
        return file

    def head(self) -> bytes:
        """The first chunk, which `reading` will still give."""
        self._chunks = self._read()
        self._head = list(itertools.islice(self._chunks, 1))
        return b"".join(self._head)

    @contextlib.contextmanager
    def reading(self, free: int = FREE_DECOMPRESSED) -> Iterator[Iterator[bytes]]:
        """The text in chunks. An archive of any size may unpack to `free` bytes."""
        self._free = free
        with contextlib.closing(self._chunks or self._read()) as chunks:
            yield itertools.chain(self._head, chunks)

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        with self.reading() as chunks:
            self.seen = Seen()
            yield from read_fasta(chunks, self.name, letters, self.seen)

    def fraction_read(self) -> float | None:
        return self._reader.bytes_read / self._size if self._reader and self._size else None

    def _read(self) -> Generator[bytes, None, None]:
        with self.open() as file:
            with contextlib.suppress(OSError):
                status = os.fstat(file.fileno())
                self._size = status.st_size * stat.S_ISREG(status.st_mode)
            self._reader = ChecksumReader(file, self.is_hashed)
            yield from text_chunks(self._reader, self.name, lambda: self._free, sheet_as_text)
        self.sha256 = self._reader.sha256.hexdigest() if self.is_hashed else ""


def is_stdin(path: str) -> bool:
    return path == STDIN and not os.path.exists(path)  # noqa: PTH110


class Parts(TextFile):
    """The files of a folder or a pattern, one after the other. Each may be saved in its own way."""

    def __init__(self, name: str, files: list[TextFile]) -> None:
        super().__init__(name)
        self.files = files

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        if self._chunks:
            self._chunks.close()
        for file in self.files:
            yield from file.batches(letters)
        self.sha256 = joint_checksum([file.sha256 for file in self.files])
        self.seen = joint_seen([file.seen for file in self.files])

    def fraction_read(self) -> float | None:
        return sum(file.fraction_read() or 0 for file in self.files) / len(self.files) or None

    def _read(self) -> Generator[bytes, None, None]:
        for file in self.files:
            chunk = b""
            with file.reading(self._free) as chunks:
                for chunk in chunks:
                    yield chunk
            if not chunk.endswith(b"\n"):
                yield b"\n"
        self.sha256 = joint_checksum([file.sha256 for file in self.files])


def joint_seen(seen: list[Seen]) -> Seen:
    return replace(seen[0], placeholders=sum(part.placeholders for part in seen))


class RemoteSet(Source):
    """Only a URI: a cluster's launcher has tasks read the files."""

    def __init__(self, uri: str) -> None:
        self.name = uri

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        raise InputError(
            f"{self.name}: a file on a cluster needs --runner hadoop or spark; or copy it here "
            "with `hadoop fs -get`"
        )


class Strings(Source):
    def __init__(self, strings: Iterable[str], role: str) -> None:
        self.name = f"the {role} strings"
        self._strings = strings

    def batches(self, letters: Letters) -> Iterator[Sequences]:
        digest = hashlib.sha256()
        batch: list[bytes] = []
        size = done = 0
        for number, string in enumerate(self._strings, 1):
            if not isinstance(string, str):
                kind = type(string).__name__
                raise InputError(f"{self.name}, number {number}: expected str, not {kind}")
            batch.append(string.encode(errors="replace"))
            digest.update(batch[-1] + b"\n")
            size += len(string) + 1
            if size >= CHUNK:
                yield self._encode(batch, done, letters)
                batch, size, done = [], 0, number
        yield self._encode(batch, done, letters)
        self.sha256 = digest.hexdigest()

    def _encode(self, batch: list[bytes], done: int, letters: Letters) -> Sequences:
        joined = b"\0".join([*batch, b""])
        if not done:
            self.seen = Seen(is_rna(joined))
        ends = np.cumsum([len(string) + 1 for string in batch], dtype=np.int64) - 1
        text = letters.codes[np.frombuffer(joined, np.uint8)]
        text[ends] = SEPARATOR
        for offset in np.flatnonzero(text == kernels.INVALID)[:1]:
            cause = letters.why_invalid(joined[offset : offset + 4].decode(errors="replace")[0])
            number = done + np.searchsorted(ends, offset) + 1
            raise InputError(f"{self.name}, number {number}: {cause}")
        return Sequences.from_text(text[text != kernels.SKIPPED], [b""] * len(batch))


def checked_file(path: object, option: str) -> TextFile:
    """Opens the file once now, so that a typing error costs no wait."""
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"{option} must be the path of a file, not {path!r}")
    file = TextFile(os.fspath(path))
    if is_remote(file.place):  # looking would start a JVM
        return file
    with contextlib.suppress(OSError):
        if Path(file.place).is_fifo():  # closing a named pipe would end its writer
            return file
    with file.open():
        return file


def files_in(folder: Path) -> list[Path]:
    """By name, with numbers in their order, and without hidden files and editors' backups."""
    try:
        paths = [path for path in folder.iterdir() if not re.fullmatch(r"\..*|.*~", path.name)]
        files = [path for path in paths if path.is_file() or not path.exists()]  # a broken link too
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    return sorted(files, key=lambda p: (re.sub(r"\d+", lambda n: n[0].zfill(20), p.name), p.name))


def check_one_stdin(*given: object) -> None:
    if sum(isinstance(path, str) and is_stdin(path) for path in given) > 1:
        raise OptionError(f"only one input can be {STDIN}, which is standard input")


def file_or_parts(name: str) -> TextFile:
    """A file, a folder of parts or a pattern, for this process to read."""
    if not is_remote(name):
        paths = local_parts(local_path(name), name)
        return Parts(name, list(map(TextFile, paths))) if paths else TextFile(name)
    from mces.io.remote.listing import list_parts

    first, *others = (entry.uri for entry in list_parts(split_sheet(name)[0]))
    if others:
        return Parts(name, [TextFile(uri) for uri in (first, *others)])
    return TextFile(name, name if split_sheet(name)[1] else first)


def as_source(given: Input, role: str) -> Source:
    """A str is a path."""
    if is_remote(given):
        return RemoteSet(str(given))
    if isinstance(given, str | os.PathLike):
        file = file_or_parts(os.fspath(given))
        return file if isinstance(file, Parts) else checked_file(given, role)
    if not isinstance(given, Iterable):
        raise InputError(f"the {role} set must be a path or a list of strings, not {given!r}")
    # Going through these would give their names or headings.
    has_names = isinstance(given, Mapping) and any(isinstance(v, str) for v in given.values())
    if has_names or hasattr(given, "columns"):
        raise InputError(
            f"the {role} set is a {type(given).__name__}; give its sequences alone, or a path"
        )
    return Strings(given, role)
