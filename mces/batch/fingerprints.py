"""Tells whether a file has changed, and reads it only if its stamp has."""

import hashlib
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self


@dataclass(frozen=True)
class Stamp:
    """`cp -p` and rsync set mtime back, but nothing can set ctime."""

    size: int
    mtime_ns: int
    ctime_ns: int
    inode: int

    @classmethod
    def of(cls, path: Path) -> Self | None:
        try:
            status = path.stat()
        except OSError:
            return None
        return cls(status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)

    def is_recent(self, seconds: float) -> bool:
        """A time far ahead comes from a wrong clock, and must not make a file wait for ever."""
        now = time.time_ns()
        return any(abs(now - then) < seconds * 1e9 for then in (self.mtime_ns, self.ctime_ns))


@dataclass(frozen=True)
class Fingerprint:
    """None stands for what could not be read."""

    stamp: Stamp | None
    sha256: str | None


def checksum(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
