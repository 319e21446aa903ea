"""Shows how far a long search is. Tasks note their work in a file, and the driver reads it."""

import contextlib
import logging
import threading
import time
from collections.abc import Iterator
from pathlib import Path

log = logging.getLogger("mces")

_FIRST_SECONDS = 2.0
_LONGEST_PAUSE = 60.0
_UNITS = (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("min", 60), ("s", 1))


def duration(seconds: float) -> str:
    """
    >>> duration(0.2), duration(150), duration(1e6), duration(1e20)
    ('1 s', '2 min', '12 days', '3e+12 years')
    """
    name, size = next((unit for unit in _UNITS if seconds >= 2 * unit[1]), _UNITS[-1])
    count = max(1, seconds / size)
    return f"{count:.0f} {name}" if count < 1e4 else f"{count:.0e} {name}"


def report_done(file: Path | None, units: int) -> None:
    """A byte for each unit, so that the file's size is the sum over all tasks."""
    if file and units:
        with file.open("ab") as opened:
            opened.write(b"." * units)


@contextlib.contextmanager
def showing_progress(file: Path, units: int, estimated_seconds: float) -> Iterator[None]:
    file.touch()
    finished = threading.Event()
    start = time.monotonic()

    def watch() -> None:
        pause = _FIRST_SECONDS
        while not finished.wait(pause):
            share, spent = file.stat().st_size / max(units, 1), time.monotonic() - start
            if share == 1:
                log.info("Searched all; sorting the rows")
            else:
                left = spent * (1 - share) / share if share else max(estimated_seconds, spent)
                log.info("Searched %d%%, about %s left", 100 * share, duration(left))
            pause = min(1.25 * pause, _LONGEST_PAUSE)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
