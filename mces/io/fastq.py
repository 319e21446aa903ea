"""Turns FASTQ into FASTA text with the same line numbers. Qualities are checked for length only."""

import codecs
import itertools
import re
from collections.abc import Iterable, Iterator

from mces.errors import InputError
from mces.io.streams import LONGEST_LINE

_LONGEST_READ = 10 * LONGEST_LINE
_BLANKS = b" \t\x1a"
_START = re.compile(rb"(?:\s|\xef\xbb\xbf|\xc2\xa0|[#;].*\n)*+@.*\n[-A-Za-z.*\s]*+(?:\+|\Z)")


def is_fastq(head: bytes) -> bool:
    return bool(_START.match(head))


def as_fasta(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """A read may be wrapped over several lines."""
    number, rest = 1, b""
    for chunk in itertools.chain(chunks, [b"\n"]):
        text = rest + chunk
        *lines, unfinished = (text if text.isascii() else _without_marks(text)).split(b"\n")
        done = _convert_plain(lines)
        done = _convert_any(lines, done, name, number)
        yield b"\n".join([*lines[:done], b""])
        number, rest = number + done, b"\n".join([*lines[done:], unfinished])
        if len(rest) > _LONGEST_READ:
            raise _error(
                name, number, f"a read is longer than the limit of {_LONGEST_READ:,} bytes"
            )
    if rest:
        raise _error(name, number, "the last read is cut off; copy or download the file again")


def _without_marks(text: bytes) -> bytes:
    return text.replace(codecs.BOM_UTF8, b"").replace(b"\xc2\xa0", b" ")


def _convert_plain(lines: list[bytes]) -> int:
    """Converts reads of four lines each, if all are so. Returns how many lines that was."""
    end = len(lines) // 4 * 4
    headers, reads, marks, qualities = (lines[first:end:4] for first in range(4))
    joined = b"\n".join([b"", *headers])
    is_plain = joined.count(b"\n@") == b"\n".join([b"", *marks]).count(b"\n+") == len(reads)
    if not is_plain or list(map(len, reads)) != list(map(len, qualities)):
        return 0
    if b">" in b"".join(reads):
        return 0
    lines[0:end:4] = joined.replace(b"\n@", b"\n>").split(b"\n")[1:]
    lines[2:end:4] = lines[3:end:4] = [b""] * len(reads)
    return end


def _convert_any(lines: list[bytes], done: int, name: str, number: int) -> int:
    """Goes on from line `done`, and returns the end of the last whole read."""
    mark = bases = qualities = 0
    for place in range(done, len(lines)):
        line = lines[place].strip(_BLANKS)
        if place == done:
            if not line or line.startswith((b"#", b";")):
                lines[place], done = b"", done + 1
            elif not line.startswith(b"@"):
                found = line[:30].decode(errors="replace")
                raise _error(name, number + place, f"a read starts with '@', not {found!r}")
            continue
        if mark:
            qualities += len(line)
        elif line.startswith(b"+"):
            mark = place
        elif line.startswith((b"@", b">")):
            raise _error(name, number + done, "this read has no '+' line and no qualities")
        else:
            bases += len(line)
        if qualities > bases:
            cause = f"this read has {bases:,} bases, but not as many qualities"
            raise _error(name, number + done, cause)
        if mark and qualities == bases:
            lines[done] = b">" + lines[done].lstrip(_BLANKS)[1:]
            lines[mark : place + 1] = [b""] * (place + 1 - mark)
            done, mark, bases, qualities = place + 1, 0, 0, 0
    return done


def _error(name: str, line: int, cause: str) -> InputError:
    return InputError(f"{name}, line {line}: {cause}")
