"""What counts as a part of an input that is a folder or a pattern, on any file system."""

import glob
import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from mces.errors import InputError

# Hidden files, the marks that Hadoop's jobs leave, backups, indexes and unfinished copies.
_NO_PART = re.compile(r"[._].*|.*(?:~|\.fai|\.gzi|\.tbi|\.md5|\._COPYING_)", re.DOTALL)


def is_part(name: str) -> bool:
    return not _NO_PART.fullmatch(name)


def part_order(path: str) -> tuple[str, str]:
    """
    >>> sorted(["part-10", "part-9"], key=part_order)
    ['part-9', 'part-10']
    """
    return re.sub(r"\d+", lambda number: number[0].zfill(20), path), path


def check_parts(name: str, count: int, folders: Sequence[str]) -> None:
    if folders:
        raise InputError(
            f"{name}: Is a directory that holds the folder {min(folders)!r}; give a file, a folder "
            "of parts, or a pattern"
        )
    if not count:
        raise InputError(f"{name}: Is a directory or a pattern with nothing in it to read")


def local_parts(path: str, name: str) -> list[str]:
    """Nothing for what is neither a folder nor a pattern that fits."""
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        found = [Path(path)]
    elif os.path.lexists(path):
        return []
    else:
        found = [match for match in map(Path, glob.glob(path)) if is_part(match.name)]  # noqa: PTH207
    try:
        entries = [
            entry
            for match in found
            for entry in (match.iterdir() if match.is_dir() else [match])
            if is_part(entry.name)
        ]
        parts = [str(entry) for entry in entries if not entry.is_dir() and entry.stat().st_size]
        if found:
            check_parts(name, len(parts), [entry.name for entry in entries if entry.is_dir()])
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None
    return sorted(parts, key=part_order)


def joint_checksum(checksums: Sequence[str]) -> str:
    """Of an input that was read in several pieces: that of their checksums, and their number."""
    if len(checksums) == 1:
        return checksums[0]
    return f"{hashlib.sha256(''.join(checksums).encode()).hexdigest()}-{len(checksums)}"
