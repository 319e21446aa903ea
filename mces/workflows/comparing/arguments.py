"""Turns what the user gave as samples into named sources."""

import contextlib
import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from mces.core.comparing import MOST_SAMPLES
from mces.errors import InputError, OptionError
from mces.io.sources import STDIN, Source, TextFile, as_source, check_one_stdin
from mces.output.folders import short_name

FRAME = "the data frame"


class FrameFile(TextFile):
    """A data frame, as the table that it would be saved as."""

    def __init__(self, frame: Any) -> None:
        super().__init__(FRAME)
        if not hasattr(frame, "iloc"):  # as of polars or pyarrow
            frame = frame.to_pandas()
        self._frame = frame
        self.has_index = frame.index.nlevels > 1 or frame.index.dtype.kind not in "iu"

    def open(self, start: int = 0) -> contextlib.AbstractContextManager[IO[bytes]]:
        text = self._frame.to_csv(sep="\t", index=self.has_index, na_rep="NA", lineterminator="\n")
        return io.BytesIO(text.encode(errors="replace")[start:])

    def columns(self, wanted: Sequence[str]) -> list[str]:
        """Numbers count the frame's own columns, and not its index."""
        headings = list(map(str, self._frame.columns))
        by_number = {str(number): heading for number, heading in enumerate(headings, 1)}
        return [own if own in headings else by_number.get(own, own) for own in wanted]


def in_rows(message: str) -> str:
    """A data frame has rows, counted from 1, where its table has lines under a header."""
    if not message.startswith(FRAME):
        return message
    return re.sub(r"\bline (\d+)", lambda line: f"row {int(line[1]) - 1}", message)


def named_sources(given: Sequence[Any], has_columns: bool) -> dict[str, Source]:
    """With `has_columns`, the one table."""
    if len(given) == 1 and hasattr(given[0], "columns"):
        if not has_columns:
            raise OptionError("a data frame needs --by to name the columns of its samples")
        return {FRAME: FrameFile(given[0])}
    if len(given) == 1 and isinstance(given[0], Mapping):
        names, sets = list(map(str, given[0])), list(given[0].values())
    else:
        is_list = len(given) == 1 and isinstance(given[0], Iterable)
        sets = list(given[0] if is_list and not isinstance(given[0], str) else given)
        for own in sets:
            if not isinstance(own, str | os.PathLike):
                raise OptionError(
                    f"a sample must be a path, not a {type(own).__name__}; give sequences as a "
                    "dict, with a list of them for each sample's name"
                )
        names = sample_names(list(map(os.fspath, sets)))
    check_one_stdin(*sets)
    _check_count(names, has_columns)
    return {name: as_source(own, name) for name, own in zip(names, sets, strict=True)}


def sample_names(paths: Sequence[str]) -> list[str]:
    """The files' stems. Where those are the same, as much of the paths as tells them apart.

    >>> sample_names(["Ery.narrowPeak.gz", "a/peaks.bed", "b/peaks.bed", "x.fa", "x.bed"])
    ['Ery', 'a/peaks', 'b/peaks', 'x.fa', 'x.bed']
    """
    choices = [
        ("stdin",) * 4 if path == STDIN else (stem, Path(path).name, f"{folder}/{stem}", path)
        for path in paths
        for stem, folder in [(short_name(path), Path(path).absolute().parent.name)]
    ]
    uses = [Counter(names) for names in zip(*choices, strict=True)]
    names = [
        next((name for name, used in zip(own, uses, strict=True) if used[name] == 1), own[-1])
        for own in choices
    ]
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise InputError(f"{name}: it is given {times} times as a sample")
    return names


def _check_count(names: Sequence[str], has_columns: bool) -> None:
    if has_columns and len(names) != 1:
        raise OptionError(f"--by names the columns of one table, and {len(names)} files were given")
    if not has_columns and len(names) < 2:
        given = f"{names[0]!r} is only one sample" if names else "there are no samples"
        raise OptionError(
            f"{given}; give two or more, or a table with --by to name its samples' columns"
        )
    if len(names) > MOST_SAMPLES:
        raise OptionError(f"{len(names):,} samples are more than the limit of {MOST_SAMPLES}")
