"""Keeps what is slow to make from a file, for as long as that file stays the same."""

import contextlib
import hashlib
import os
import secrets
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

_ABANDONED_SECONDS = 86_400


def cache_folder() -> Path:
    if chosen := os.environ.get("MCES_CACHE"):
        return Path(chosen).absolute()
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home, "mces").absolute()


def cached_path(original: Path, files: Sequence[Path], suffix: str) -> Path | None:
    """Where the copy is, or can be written. None if there is no such place.

    `files` are the original itself, or those that are read of that folder.
    """
    stamp = [(s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in map(Path.stat, files)]
    name = f"{_digest(os.fsencode(original.resolve()))}-{_digest(repr(stamp).encode())}{suffix}"
    target = cache_folder() / name
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        return target if target.exists() or os.access(target.parent, os.W_OK) else None
    except OSError:
        return None


def fill(target: Path, write: Callable[[IO[bytes]], None]) -> None:
    """The copy appears whole, even if several runs make it at once. Outdated ones go."""
    draft = target.with_name(f"{target.name}.{secrets.token_hex(4)}.draft")
    try:
        with draft.open("xb") as file:
            write(file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    for other in target.parent.glob(f"{target.name.partition('-')[0]}-*"):
        with contextlib.suppress(OSError):
            is_in_work = other.suffix == ".draft" and _age(other) < _ABANDONED_SECONDS
            if other != target and not is_in_work:
                other.unlink()


def _age(path: Path) -> float:
    return time.time() - path.stat().st_mtime


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
