"""Shows how far a long step is: as a bar on a terminal, and elsewhere as plain lines."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TextIO

log = logging.getLogger("mces")

_FIRST_LINE_SECONDS = 2.0
_LONGEST_PAUSE = 60.0
_BAR_SECONDS = 0.25
_BAR_FORMAT = "{desc} {percentage:3.0f}% |{bar:30}|{postfix}"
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


def fraction_noted(file: Path, units: int) -> Callable[[], float]:
    """How much of their work the tasks have noted with `report_done`."""
    file.touch()
    return lambda: file.stat().st_size / max(units, 1)


class TerminalHandler(logging.StreamHandler[TextIO]):
    """Draws the records that carry a fraction as one bar, which any other record clears."""

    _bar: Any = None

    def emit(self, record: logging.LogRecord) -> None:
        if not hasattr(record, "bar"):
            self._clear()
            super().emit(record)
        elif record.bar is None:
            self._clear()
        else:
            self._draw(*record.bar)

    def _draw(self, label: str, fraction: float, remark: str) -> None:
        from tqdm import tqdm

        if self._bar is None:
            self._bar = tqdm(
                desc=label, total=1, file=self.stream, leave=False, bar_format=_BAR_FORMAT
            )
        self._bar.n, self._bar.desc = fraction, label
        self._bar.set_postfix_str(remark)

    def _clear(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def tell_fraction(label: str, fraction: float, remark: str = "", line: str = "") -> None:
    """`line` is what a log gets in place of the bar."""
    line = line or ", ".join(filter(None, [f"{label} {int(100 * fraction)}%", remark]))
    log.info("%s", line, extra={"bar": (label, fraction, remark)})


def end_bar() -> None:
    if _has_terminal():
        log.info("", extra={"bar": None})


@contextlib.contextmanager
def showing_progress(
    label: str, measure: Callable[[], float | None], estimated_seconds: float | None = None
) -> Iterator[None]:
    """Shows the fraction that `measure` gives, once the step has proved long.

    With an estimate of its time, the time that is left is shown too.
    """
    finished = threading.Event()
    start = time.monotonic()
    pause, growth = (_BAR_SECONDS, 1.0) if _has_terminal() else (_FIRST_LINE_SECONDS, 1.25)

    def watch(pause: float) -> None:
        while not finished.wait(pause):
            pause = min(growth * pause, _LONGEST_PAUSE)
            fraction, spent = measure(), time.monotonic() - start
            if fraction is None:
                continue
            if fraction >= 1 or estimated_seconds is None:
                tell_fraction(label, min(fraction, 1))
            else:
                left = (
                    spent * (1 - fraction) / fraction if fraction else max(estimated_seconds, spent)
                )
                tell_fraction(label, fraction, f"about {duration(left)} left")

    watcher = threading.Thread(target=watch, args=[pause], daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
        end_bar()


def _has_terminal() -> bool:
    return any(isinstance(handler, TerminalHandler) for handler in log.handlers)
