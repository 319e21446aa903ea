"""Checks a .fai index against its FASTA, since one that is stale gives wrong letters silently."""

import os
from pathlib import Path
from typing import IO

_MOST_READ = 10_000  # bytes of a header, or of a first line


def indexed_headers(path: Path, file: IO[bytes]) -> dict[str, str] | None:
    """What follows each name, if each record starts and ends where a .fai beside the file says."""
    index = Path(f"{path}.fai")
    if path.suffix.lower() in (".gz", ".bgz", ".bz2", ".zip"):  # pyfaidx goes by the name
        return None
    try:
        if index.stat().st_mtime < path.stat().st_mtime:
            return None
        rows = [line.split("\t") for line in index.read_text("ascii").splitlines()]
        end, headers = 0, {}
        for name, *numbers in rows:
            end, headers[name] = _record_end(file.fileno(), end, name, *map(int, numbers))
        is_last = end <= path.stat().st_size and not os.pread(file.fileno(), 100, end).strip()
        return headers if is_last and 0 < len(rows) == len(headers) else None
    except (OSError, ValueError, TypeError, OverflowError):
        return None


def _record_end(
    descriptor: int, start: int, name: str, length: int, offset: int, bases: int, width: int
) -> tuple[int, str]:
    """Raises a ValueError unless the record follows `start`, with lines as pyfaidx takes them."""
    if not (0 < offset - start < _MOST_READ and 0 < width - bases <= 2 and min(length, bases) > 0):
        raise ValueError
    header, line_end, rest = os.pread(descriptor, offset - start, start).lstrip().partition(b"\n")
    first_line = os.pread(descriptor, min(width, _MOST_READ), offset).partition(b">")[0]
    if header.split()[:1] != [b">" + name.encode()] or not line_end or rest or b" " in first_line:
        raise ValueError
    description = header[len(name) + 1 :].decode(errors="replace")
    return offset + length + (length - 1) // bases * (width - bases), description
