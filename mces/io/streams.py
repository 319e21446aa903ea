"""Turns a file, however it was packed and encoded, into chunks of text with LF line ends."""

import bz2
import codecs
import gzip
import hashlib
import io
import itertools
import lzma
import zlib
from collections.abc import Iterator
from typing import IO, Any

from mces.errors import InputError

CHUNK = 1 << 21
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}


class ChecksumReader(io.RawIOBase):
    """Hashes what is read, so that a pipe needs no second pass."""

    def __init__(self, raw: IO[bytes]) -> None:
        self._raw = raw
        self.sha256 = hashlib.sha256()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._raw.read(len(buffer))
        buffer[: len(data)] = data
        self.sha256.update(data)
        return len(data)


def text_chunks(raw: ChecksumReader, name: str) -> Iterator[bytes]:
    """The text in UTF-8, or in the one-byte encoding that it was saved in."""
    try:
        yield from _with_lf(_from_utf16(_unpacked(raw)))
    except EOFError:
        raise InputError(f"{name}: the archive is cut off; copy or download it again") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"the archive is damaged ({error})"
        raise InputError(f"{name}: {cause}") from None
    except UnicodeError:
        raise InputError(f"{name}: it starts as UTF-16 text but is damaged or cut off") from None


def _unpacked(raw: ChecksumReader) -> Iterator[bytes]:
    stream = io.BufferedReader(raw)
    head = stream.peek(6)
    opener = next((o for magic, o in _OPENERS.items() if head.startswith(magic)), None)
    with opener(stream) if opener else stream as unpacked:
        yield from iter(lambda: unpacked.read(CHUNK), b"")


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
