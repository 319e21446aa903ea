"""Where a set of sequences comes from: a file, here or on HDFS, or strings in memory."""

import hashlib
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO, TypeAlias

import numpy as np

from mces import kernels
from mces.errors import InputError
from mces.io.fasta import DNA_CODES, read_fasta, why_not_dna
from mces.io.streams import CHUNK, ChecksumReader, text_chunks
from mces.sequences import SEPARATOR, Sequences

Input: TypeAlias = str | os.PathLike[str] | Iterable[str]


class Source(ABC):
    """Sequences that are read once. `sha256` is known after that."""

    name: str
    sha256: str = ""

    @abstractmethod
    def batches(self) -> Iterator[Sequences]: ...


class FastaFile(Source):
    def __init__(self, path: str) -> None:
        self.name = path

    def open(self) -> AbstractContextManager[IO[bytes]]:
        try:
            return Path(self.name).open("rb")
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}") from None

    def batches(self) -> Iterator[Sequences]:
        with self.open() as file:
            reader = ChecksumReader(file)
            yield from read_fasta(text_chunks(reader, self.name), self.name)
        self.sha256 = reader.sha256.hexdigest()


class HdfsPath(Source):
    """Only a name: a cluster's launcher has a task read the file."""

    def __init__(self, uri: str) -> None:
        self.name = uri

    def batches(self) -> Iterator[Sequences]:
        raise InputError(
            f"{self.name}: a file on HDFS needs --runner hadoop or spark; or copy it here with "
            "`hadoop fs -get`"
        )


class Strings(Source):
    def __init__(self, strings: Iterable[str], role: str) -> None:
        self.name = f"the {role} strings"
        self._strings = strings

    def batches(self) -> Iterator[Sequences]:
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
                yield self._encode(batch, done)
                batch, size, done = [], 0, number
        yield self._encode(batch, done)
        self.sha256 = digest.hexdigest()

    def _encode(self, batch: list[bytes], done: int) -> Sequences:
        letters = b"\0".join([*batch, b""])
        ends = np.cumsum([len(string) + 1 for string in batch], dtype=np.int64) - 1
        text = DNA_CODES[np.frombuffer(letters, np.uint8)]
        text[ends] = SEPARATOR
        for offset in np.flatnonzero(text == kernels.INVALID)[:1]:
            cause = why_not_dna(letters[offset : offset + 4].decode(errors="replace")[0])
            number = done + np.searchsorted(ends, offset) + 1
            raise InputError(f"{self.name}, number {number}: {cause}")
        return Sequences.from_text(text[text != kernels.SKIPPED], [b""] * len(batch))


def as_source(given: Input, role: str) -> Source:
    """A str is a path. A file is checked here, so that a typing error costs no wait."""
    if isinstance(given, str) and given.startswith("hdfs://"):
        return HdfsPath(given)
    if isinstance(given, str | os.PathLike):
        source = FastaFile(os.fspath(given))
        if not Path(given).is_fifo():  # closing a named pipe would end its writer
            with source.open():
                pass
        return source
    if not isinstance(given, Iterable):
        raise InputError(f"the {role} set must be a path or a list of strings, not {given!r}")
    return Strings(given, role)
