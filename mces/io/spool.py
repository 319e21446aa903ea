"""A table that may be too large for memory, kept in a file for as long as it is needed."""

import os
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

_CHUNK = 1 << 20


class Spool:
    """Holds the file open, so that its content outlives its name."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        weakref.finalize(self, os.close, descriptor)

    @classmethod
    def of_file(cls, path: Path) -> Self:
        return cls(os.open(path, os.O_RDONLY))

    @classmethod
    def of_bytes(cls, content: bytes) -> Self:
        with tempfile.TemporaryFile() as file:
            file.write(content)
            return cls(os.dup(file.fileno()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool.of_bytes, (b"".join(self.chunks()),)

    def chunks(self) -> Iterator[bytes]:
        offset = 0
        while chunk := os.pread(self._descriptor, _CHUNK, offset):
            offset += len(chunk)
            yield chunk

    def rows(self) -> Iterator[list[str]]:
        """The cells of each line after the header."""
        rest, skip = b"", 1
        for chunk in self.chunks():
            *lines, rest = (rest + chunk).split(b"\n")
            yield from (line.decode().split("\t") for line in lines[skip:])
            skip = 0

    def copy_to(self, path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(self.chunks())
