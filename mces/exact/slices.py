"""One task's part of a search."""

import pickle
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mces.arrays import Ints
from mces.core.progress import report_done
from mces.errors import OptionError
from mces.exact.rows import RowFormat

_TOKENS_AT_ONCE = 4_000_000
_STATUS_SECONDS = 10


@dataclass(frozen=True)
class Slicing:
    rows: RowFormat
    slices: int
    most_rows: float
    progress_file: Path | None  # where tasks on the driver's machine note their work


def search_slice(
    slicing: Slicing, number: int, keep_alive: Callable[[], None]
) -> Iterator[tuple[int, bytes]]:
    """The packed rows of one slice. The kernel cannot pause, so they wait in a file."""
    plan = slicing.rows.plan
    held: list[tuple[Ints, Ints, Ints]] = []
    found = batches = 0
    last_status = time.monotonic()
    with tempfile.TemporaryFile() as spool:

        def set_down() -> None:
            nonlocal batches
            tokens, scores, holders = map(np.concatenate, zip(*held, strict=True))
            held.clear()
            packed = slicing.rows.pack(tokens.reshape(-1, plan.problem.length), scores, holders)
            pickle.dump(list(packed), spool)
            batches += 1

        def receive(tokens: Ints, scores: Ints, holders: Ints, units_done: int) -> None:
            nonlocal found, last_status
            found += len(scores)
            if found > slicing.most_rows:
                raise OptionError(
                    f"there are over {slicing.most_rows:.0e} rows, far more than estimated; "
                    "try a lower d, --top or --no-limit"
                )
            if len(scores):
                held.append((tokens, scores, holders))
            if sum(len(own) for own, _, _ in held) > _TOKENS_AT_ONCE:
                set_down()
            report_done(slicing.progress_file, units_done)
            if time.monotonic() > last_status + _STATUS_SECONDS:
                last_status = time.monotonic()
                keep_alive()

        plan.search(np.array_split(plan.units(), slicing.slices)[number], receive)
        if held:
            set_down()
        spool.seek(0)
        for _ in range(batches):
            yield from pickle.load(spool)
