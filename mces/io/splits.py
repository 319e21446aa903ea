"""Reads the records of one byte range of a plain or bgzip FASTA, so that tasks can share a file.

A record belongs to the range that holds the line end before its `>`. In bgzip, a range holds the
blocks that start in it. Each reader goes on to the first record of a later range, so together they
pass every byte in order.
"""

import contextlib
import io
import itertools
import re
import zlib
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Any

from mces.io.fasta import is_fasta
from mces.io.sources import TextFile
from mces.io.streams import CHUNK

HEAD_BYTES = 1 << 17  # two blocks of bgzip
_BGZIP_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
_HEADER_BYTES = 18
_LONGEST_BLOCK = 1 << 16
_BEFORE_RECORD = re.compile(rb"[\n\r](?=>)")

Marked = tuple[bytes, bool]  # text, and whether it lies in the range


class NotBgzipError(Exception):
    """The file only starts as bgzip. Its usual reader will read it, or say what is wrong."""


@dataclass(frozen=True)
class Range:
    start: int
    end: int
    is_bgzip: bool


def plan_ranges(head: bytes, size: int, text_bytes: int) -> list[Range]:
    """Equal ranges with about that much text at most. None, if the file must be read whole."""
    is_bgzip, packing = bool(_BGZIP_HEADER.match(head)), 1.0
    if is_bgzip:
        stream = io.BytesIO(head)
        try:
            head, _ = next(_bgzip_text(stream, 0, 1))
        except NotBgzipError:
            return []
        packing = len(head) / stream.tell()
    if not is_fasta(head) or b"\0" in head[:8]:  # UTF-16 starts with `>` too
        return []
    count = min(-int(-size * packing // text_bytes), size // _LONGEST_BLOCK if is_bgzip else size)
    edges = [size * number // count for number in range(count + 1)] if count > 1 else []
    return [Range(start, end, is_bgzip) for start, end in itertools.pairwise(edges)]


class FileRange(TextFile):
    """Its lines are counted from its own first record."""

    def __init__(self, name: str, place: str, own: Range) -> None:
        super().__init__(name, place)
        self._own = own
        self.lines = 0

    @contextlib.contextmanager
    def open(self, start: int = 0) -> Iterator[IO[bytes]]:
        own = self._own
        with super().open(own.start) as stream:
            text = (_bgzip_text if own.is_bgzip else _plain_text)(stream, own.start, own.end)
            yield io.BufferedReader(_ChunkReader(_own_records(text, own.start == 0)))

    def _read(self) -> Generator[bytes, None, None]:
        for chunk in super()._read():
            self.lines += chunk.count(b"\n")
            yield chunk


def _plain_text(stream: IO[bytes], at: int, end: int) -> Iterator[Marked]:
    while data := stream.read(min(CHUNK, end - at) if at < end else _LONGEST_BLOCK):
        yield data, at < end
        at += len(data)


def _bgzip_text(stream: IO[bytes], at: int, end: int) -> Iterator[Marked]:
    held = b""
    if at:
        held = stream.read(_LONGEST_BLOCK + _HEADER_BYTES)
        if not (first := _BGZIP_HEADER.search(held)):
            return
        at, held = at + first.start(), held[first.start() :]
    while held := held + stream.read(max(0, _HEADER_BYTES - len(held))):
        if not (header := _BGZIP_HEADER.match(held)):
            raise NotBgzipError
        size = int.from_bytes(header[1], "little") + 1
        held += stream.read(max(0, size - len(held)))
        unpacker = zlib.decompressobj(wbits=31)
        try:
            text = unpacker.decompress(held[:size])
        except zlib.error:
            raise NotBgzipError from None
        if not unpacker.eof or unpacker.unused_data:
            raise NotBgzipError
        yield text, at < end
        at, held = at + size, held[size:]


def _own_records(text: Iterable[Marked], has_begun: bool) -> Iterator[bytes]:
    after_line_end, was_own = False, True
    for data, is_own in text:
        if not data:
            continue
        if after_line_end and data.startswith(b">"):
            if not was_own:
                return
            has_begun = True
        if has_begun and is_own:
            yield data
        elif not has_begun and not is_own:
            return
        elif not (edge := _BEFORE_RECORD.search(data)):
            yield data if has_begun else b""
        elif has_begun:
            yield data[: edge.end()]
            return
        else:
            has_begun = True
            yield data[edge.end() :]
        after_line_end, was_own = data.endswith((b"\n", b"\r")), is_own


class _ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
