"""Reads windows of a 2bit file, many at once, in a time that gaps and scaffolds do not change.

py2bit goes through all of a file's names, and all of a record's gaps, for each window.
"""

import json
import mmap
import os
import struct
from pathlib import Path

import numpy as np

from mces.arrays import Bytes, Flags, Ints
from mces.core.sequences import SEPARATOR, UNKNOWN
from mces.errors import InputError
from mces.io.genome.twobit import ALIASES_MARK

_MOST_MAPPED = 1 << 25  # bytes, after which the map's pages are given back
# The four codes of each byte, as one word. 2bit's order is T, C, A, G.
_UNPACKED = (
    np.array([3, 1, 0, 2], np.uint8)[np.arange(256)[:, None] >> np.array([6, 4, 2, 0]) & 3]
    .view(np.uint32)
    .ravel()
)


class TwoBitFile:
    """Checks the file's tables as it opens it. With `masks`, lower case is unknown."""

    def __init__(self, path: Path, source: str, masks: bool) -> None:
        self._file = path.open("rb")
        try:
            self._stamp = self._present_stamp()
            self._source = source
            with self._mapped() as content:
                offsets = self._read_index(content)
                tables = self._read_records(content, offsets)
                self._firsts = np.cumsum(self.sizes) - self.sizes
                self._runs = [self._read_runs(content, own) for own in tables[: 1 + masks]]
                self.aliases = _read_aliases(content)
        except BaseException as error:
            self.close()
            if not isinstance(error, ValueError | IndexError | struct.error):
                raise
            raise InputError(
                f"{source}: the 2bit file is cut off or damaged; copy or download it again"
            ) from None

    def close(self) -> None:
        self._file.close()

    def cut(self, records: Ints, starts: Ints, ends: Ints) -> Bytes:
        """The windows' codes, with a separator after each."""
        starts, lengths = starts.astype(np.int64), (ends - starts).astype(np.int64)
        first_bytes = self._packed_offsets[records] + starts // 4
        byte_counts = (starts % 4 + lengths + 3) // 4
        # A spare byte after each window has room for its separator.
        packed = np.frombuffer(b"\0".join([*self._read(first_bytes, byte_counts), b""]), np.uint8)
        codes = _UNPACKED.take(packed).view(np.uint8)
        places = 4 * (np.cumsum(byte_counts + 1) - byte_counts - 1) + starts % 4
        text = codes[_within(places, places + lengths + 1, len(codes))]
        places = np.cumsum(lengths + 1) - lengths - 1
        for runs in self._runs:
            _hide(text, places, self._firsts[records] + starts, lengths, runs)
        text[places + lengths] = SEPARATOR
        return np.asarray(text, np.uint8)

    def _read(self, offsets: Ints, counts: Ints) -> list[bytes]:
        if self._present_stamp() != self._stamp:
            raise InputError(f"{self._source}: it was changed while mces read it")
        pieces = [b""] * len(offsets)
        order = np.argsort(offsets)
        for rows in np.split(order, np.flatnonzero(np.diff(offsets[order] // _MOST_MAPPED)) + 1):
            columns = rows.tolist(), offsets[rows].tolist(), (offsets + counts)[rows].tolist()
            with self._mapped() as content:
                for row, start, end in zip(*columns, strict=True):
                    pieces[row] = content[start:end]
        return pieces

    def _mapped(self) -> mmap.mmap:
        return mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)

    def _present_stamp(self) -> tuple[int, int]:
        status = os.fstat(self._file.fileno())
        return status.st_size, status.st_mtime_ns

    def _read_index(self, content: mmap.mmap) -> list[int]:
        version, count = struct.unpack_from("<2I", content, 4)
        if version > 1:
            raise InputError(f"{self._source}: 2bit version {version} is not read; give FASTA")
        offset = struct.Struct("<Q" if version else "<I")
        self.names: list[str] = []
        offsets, at = [], 16
        for _ in range(count):
            end = at + 1 + content[at]
            self.names.append(content[at + 1 : end].decode())
            offsets.append(offset.unpack_from(content, end)[0])
            at = end + offset.size
        is_whole = 0 < count == len(set(self.names)) and at <= min(offsets)
        if not is_whole or max(offsets) > len(content) or "\0" in "".join(self.names):
            raise ValueError
        return offsets

    def _read_records(self, content: mmap.mmap, offsets: list[int]) -> list[tuple[Ints, Ints]]:
        """For the runs of N, then of lower case: where each record has its own, and how many."""

        def numbers_at(places: Ints) -> Ints:
            words = b"".join([content[at : at + 4] for at in places.tolist()])
            return np.frombuffer(words, "<u4").reshape(len(places)).astype(np.int64)

        starts = np.array(offsets)
        self.sizes, places, tables = numbers_at(starts), starts + 4, []
        for _ in range(2):
            tables.append((places + 4, counts := numbers_at(places)))
            places = places + 4 + 8 * counts
        self._packed_offsets = places + 4
        order = np.argsort(starts)
        ends = (self._packed_offsets + (self.sizes + 3) // 4)[order]
        if (ends > np.append(starts[order][1:], len(content))).any():
            raise ValueError
        return tables

    def _read_runs(self, content: mmap.mmap, tables: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
        """Their starts and ends, as if all records were laid end to end."""
        places, counts = tables
        kind = np.uint32 if self.sizes.sum() < 2**32 else np.int64

        def column(firsts: Ints) -> Ints:
            bounds = (bound[counts > 0].tolist() for bound in (firsts, firsts + 4 * counts))
            words = b"".join([content[start:end] for start, end in zip(*bounds, strict=True)])
            return np.frombuffer(words, "<u4")

        starts, lengths = column(places), column(places + 4 * counts)
        sizes = np.repeat(self.sizes.astype(np.uint32), counts)
        if (starts > sizes).any() or (lengths > sizes - starts).any():
            raise ValueError
        starts = starts + np.repeat(self._firsts.astype(kind), counts)
        ends = starts + lengths
        if (starts[1:] < ends[:-1]).any():
            raise ValueError
        return starts, ends


def _read_aliases(content: mmap.mmap) -> dict[str, str]:
    end = len(content) - len(ALIASES_MARK) - 4
    if content[end + 4 :] != ALIASES_MARK:
        return {}
    (size,) = struct.unpack_from("<I", content, end)
    aliases = json.loads(content[end - size : end])
    if not (isinstance(aliases, dict) and all(isinstance(a, str) for a in aliases.values())):
        raise ValueError
    return aliases


def _within(starts: Ints, ends: Ints, size: int) -> Flags:
    """A flag for each of `size` places, which is set in these sorted and disjoint ranges."""
    steps = np.diff(np.column_stack([starts, ends]).ravel(), prepend=0, append=size)
    return np.repeat(np.arange(len(steps)) % 2 == 1, steps)


def _hide(text: Bytes, places: Ints, starts: Ints, lengths: Ints, runs: tuple[Ints, Ints]) -> None:
    """Makes unknown what the runs cover of the windows, which lie at `places` of the text."""
    run_starts, run_ends = runs
    ends = starts + lengths
    firsts = np.searchsorted(run_ends, starts.astype(run_ends.dtype), "right")
    counts = np.maximum(np.searchsorted(run_starts, ends.astype(run_ends.dtype)) - firsts, 0)
    if not counts.any():
        return
    owners = np.repeat(np.arange(len(counts)), counts)
    met = np.arange(len(owners)) + (firsts - np.cumsum(counts) + counts)[owners]
    shifts = (places - starts)[owners]
    low, high = np.maximum(run_starts[met], starts[owners]), np.minimum(run_ends[met], ends[owners])
    np.putmask(text, _within(low + shifts, high + shifts, len(text)), UNKNOWN)
