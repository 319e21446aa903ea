"""Turns a file, however it was packed and encoded, into chunks of text with LF line ends."""

import bz2
import codecs
import contextlib
import gzip
import hashlib
import io
import itertools
import lzma
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

import numpy as np

from mces.errors import InputError
from mces.io.foreign import refuse_foreign

CHUNK = 1 << 21
# DNA packs 4 to 1, and tables 10 to 1. What goes far beyond that may have no end.
MOST_PACKING = 100
FREE_DECOMPRESSED = 100_000_000
FREE_FOR_TABLES = 10_000_000  # which are far slower to read than sequences
_LINE_COST = 30  # in bytes; records of one letter would otherwise take long to reach the limit
LONGEST_LINE = 1_000_000
_MOST_LAYERS = 2  # a browser or a server may pack an archive again
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}


class ChecksumReader(io.RawIOBase):
    """Hashes what is read, so that a pipe needs no second pass."""

    def __init__(self, raw: IO[bytes], is_hashed: bool = True) -> None:
        self._raw, self._is_hashed = raw, is_hashed
        self.sha256 = hashlib.sha256()
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._raw.read(len(buffer))
        buffer[: len(data)] = data
        if self._is_hashed:
            self.sha256.update(data)
        self.bytes_read += len(data)
        return len(data)


def text_chunks(
    raw: ChecksumReader,
    name: str,
    free: Callable[[], int],
    as_text: Callable[[Iterator[bytes], str], Iterator[bytes]] = lambda chunks, _: chunks,
) -> Iterator[bytes]:
    """The text in UTF-8, or in the one-byte encoding that it was saved in.

    An archive may unpack to `free()` bytes, however small it is. `as_text` converts a format
    that is no text.
    """
    try:
        size = 0
        for chunk in _with_lf(_from_utf16(as_text(_decompressed(raw), name))):
            if not size:
                refuse_foreign(chunk, name)
            size += len(chunk) + _LINE_COST * count_lines(chunk)
            if size > free() + MOST_PACKING * raw.bytes_read:
                raise InputError(
                    f"{name}: it unpacks to over {MOST_PACKING} times its size, which is the "
                    "limit; if it is what you meant to give, unpack it first"
                )
            yield chunk
    except EOFError:
        raise InputError(f"{name}: the archive is cut off; copy or download it again") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"the archive is damaged ({error})"
        raise InputError(f"{name}: {cause}") from None
    except UnicodeError:
        raise InputError(f"{name}: it starts as UTF-16 text but is damaged or cut off") from None


def count_lines(text: bytes) -> int:
    """Several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def text_lines(chunks: Iterable[bytes], name: str) -> Iterator[tuple[int, list[str]]]:
    """Batches of decoded lines, each with the number of its first."""
    number, rest = 1, b""
    for chunk in itertools.chain(chunks, [b"\n"]):
        whole, line_end, rest = (rest + chunk).rpartition(b"\n")
        if (offset := (whole or rest).find(b"\0")) >= 0:
            line = number + whole.count(b"\n", 0, offset)
            raise InputError(f"{name}, line {line}: this is binary data, not text")
        if line_end:
            lines = decoded(whole).replace("\x1a", "").split("\n")
            yield number, lines
            number += len(lines)
        if len(rest) > LONGEST_LINE:
            raise InputError(
                f"{name}, line {number}: it is longer than the limit of {LONGEST_LINE:,} bytes"
            )


def decoded(text: bytes) -> str:
    """UTF-8, or else Windows' Latin-1, without the marks that one cannot see."""
    if text.isascii():
        return text.decode()
    try:
        return text.decode().replace("\ufeff", "").replace("\u200b", "")
    except UnicodeDecodeError:
        if b"\n" in text:  # joined files may differ, and chunks must not matter
            return "\n".join(map(decoded, text.split(b"\n")))
        return text.replace(codecs.BOM_UTF8, b"").decode("cp1252", "replace")


def _decompressed(raw: ChecksumReader) -> Iterator[bytes]:
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(io.BufferedReader(raw))
        for _ in range(_MOST_LAYERS):
            head = stream.peek(6)
            opener = next((o for magic, o in _OPENERS.items() if head.startswith(magic)), None)
            if not opener:
                break
            stream = stack.enter_context(opener(stream))
        yield from iter(lambda: stream.read(CHUNK), b"")


def _from_utf16(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(chunks, b"")
    chunks = itertools.chain([first], chunks)
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif first[1:8:2] == b"\0" * 4 and b"\0" not in first[:8:2]:
        encoding = "utf-16-le"
    elif first[:8:2] == b"\0" * 4 and b"\0" not in first[1:8:2]:
        encoding = "utf-16-be"
    else:
        return chunks
    return (text.encode() for text in codecs.iterdecode(chunks, encoding))


def _with_lf(chunks: Iterator[bytes]) -> Iterator[bytes]:
    after_cr = False
    for chunk in chunks:
        text = chunk.removeprefix(b"\n") if after_cr else chunk
        after_cr = chunk.endswith(b"\r")
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
