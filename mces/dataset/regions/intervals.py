"""Stretches of a genome."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mces.arrays import Flags, Ints

_CHROMOSOME_STRIDE = 2**36  # lays all chromosomes on one axis, far apart


@dataclass(frozen=True)
class Intervals:
    chromosomes: Ints  # places in the genome's names
    starts: Ints
    ends: Ints

    @classmethod
    def join(cls, parts: Sequence["Intervals"]) -> Self:
        columns = ([np.empty(0, np.int64)] + [vars(p)[name] for p in parts] for name in _COLUMNS)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def lengths(self) -> Ints:
        return self.ends - self.starts

    def take(self, rows: Ints | slice) -> "Intervals":
        return Intervals(self.chromosomes[rows], self.starts[rows], self.ends[rows])


_COLUMNS = ("chromosomes", "starts", "ends")


class Occupied:
    """Answers whether intervals touch any of a fixed set."""

    def __init__(self, intervals: Intervals) -> None:
        starts, ends = _on_axis(intervals)
        order = np.argsort(starts)
        self._starts = starts[order]
        self._reach = np.concatenate([[-_CHROMOSOME_STRIDE], np.maximum.accumulate(ends[order])])

    def touches(self, intervals: Intervals) -> Flags:
        starts, ends = _on_axis(intervals)
        touches: Flags = self._reach[np.searchsorted(self._starts, ends)] > starts
        return touches


def _on_axis(intervals: Intervals) -> tuple[Ints, Ints]:
    origins = intervals.chromosomes * _CHROMOSOME_STRIDE
    return origins + intervals.starts, origins + intervals.ends
