"""Cuts windows out of a genome that stays on disk. Nothing is written beside it.

pyfaidx reads FASTA that has an index, and py2bit reads 2bit. Any other FASTA is first packed into
2bit, by the reader that takes FASTA however it was saved.
"""

import bisect
import contextlib
import logging
import os
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np

from mces.arrays import Ints
from mces.core.progress import showing_progress
from mces.core.sequences import SEPARATOR, UNKNOWN, Sequences
from mces.errors import InputError
from mces.io import cache
from mces.io.fasta import Letters
from mces.io.genome.fasta_index import has_fitting_index
from mces.io.genome.twobit import MAGIC, check_twobit, pack_fasta, read_mask
from mces.io.sources import TextFile

log = logging.getLogger("mces")

CACHED_FROM = 10_000_000  # bytes; a smaller file is packed in a moment
_FREE_DECOMPRESSED = 4_000_000_000  # long gaps of N pack a thousandfold
_MOST_MAPPED = 200_000_000  # letters, after which py2bit's map is dropped to free its pages


class Genome(ABC):
    def __init__(self, source: str, sizes: dict[str, int], letters: Letters) -> None:
        self.source = source
        self.names = list(sizes)
        self.sizes = np.array(list(sizes.values()), np.int64)
        self._codes = letters.codes.copy()
        self._codes[ord("\n")] = SEPARATOR
        self._lock = threading.Lock()

    @abstractmethod
    def _read(self, chromosome: int, start: int, end: int) -> str: ...

    @abstractmethod
    def close(self) -> None: ...

    def cut(self, chromosomes: Ints, starts: Ints, ends: Ints) -> Sequences:
        """Windows that are not empty and lie within their chromosomes, in the order given."""
        pieces = [""] * (len(starts) + 1)
        order = np.lexsort((starts, chromosomes))
        columns = (
            column.tolist() for column in (order, chromosomes[order], starts[order], ends[order])
        )
        with self._lock:
            for row, chromosome, start, end in zip(*columns, strict=True):
                pieces[row] = self._read(chromosome, start, end)
        letters = "\n".join(pieces).encode("ascii", "replace")
        text = self._codes[np.frombuffer(letters, np.uint8)]
        bounds = np.concatenate([[0], np.cumsum(ends - starts + 1)])
        if len(text) != bounds[-1] or np.count_nonzero(text > UNKNOWN) != len(starts):
            raise self._misfit()
        return Sequences(text, bounds)

    def _misfit(self) -> InputError:
        return InputError(
            f"{self.source}: it holds letters that are no DNA, or its .fai index does not fit it; "
            "remove the index, and mces will check the file line by line"
        )


class _TwoBit(Genome):
    def __init__(self, path: Path, source: str, letters: Letters) -> None:
        self._mask_offsets = check_twobit(path, source)
        self._path, self._masks = path.absolute(), bool(letters.codes[ord("a")] == UNKNOWN)
        self._mask: tuple[Sequence[int], Sequence[int]] = [], []
        self._file = self._open(source)
        self._mapped, self._last = 0, -1
        super().__init__(source, self._file.chroms(), letters)

    def _open(self, source: str) -> Any:
        import py2bit

        try:
            return py2bit.open(str(self._path))
        except (RuntimeError, UnicodeError):
            raise InputError(f"{source}: py2bit cannot open it; give the genome as FASTA") from None

    def _read(self, chromosome: int, start: int, end: int) -> str:
        if chromosome != self._last:
            self._turn_to(chromosome)
        letters: str = self._file.sequence(self.names[chromosome], start, end)
        # py2bit would go through the chromosome's whole mask at each read.
        starts, ends = self._mask
        runs = range(bisect.bisect_right(ends, start), bisect.bisect_left(starts, end))
        if not runs:
            return letters
        masked = bytearray(letters.encode())
        for run in runs:
            own = slice(max(starts[run] - start, 0), max(ends[run] - start, 0))
            masked[own] = masked[own].lower()
        return masked.decode()

    def _turn_to(self, chromosome: int) -> None:
        if self._mapped > _MOST_MAPPED:
            fresh = self._open(self.source)
            self._file.close()
            self._file, self._mapped = fresh, 0
        self._mapped, self._last = self._mapped + int(self.sizes[chromosome]), chromosome
        if self._masks:
            self._mask = read_mask(self._path, self._mask_offsets[chromosome])

    def close(self) -> None:
        self._file.close()


class _IndexedFasta(Genome):
    def __init__(self, path: Path, source: str, letters: Letters) -> None:
        import pyfaidx

        self._file = pyfaidx.Faidx(str(path), as_raw=True, rebuild=False, build_index=False)
        super().__init__(source, {n: entry.rlen for n, entry in self._file.index.items()}, letters)

    def _read(self, chromosome: int, start: int, end: int) -> str:
        try:
            letters: str = self._file.from_file(self.names[chromosome], start + 1, end)
        except UnicodeError:
            raise self._misfit() from None
        return letters

    def close(self) -> None:
        self._file.close()


def open_genome(source: str, letters: Letters, scratch: Path) -> Genome:
    """`letters` says whether lower case is masked."""
    path, file = Path(source), TextFile(source)
    target = None
    if os.path.isfile(source):  # noqa: PTH113 (never raises)
        with file.open() as opened:
            if opened.read(4) == MAGIC:
                return _TwoBit(path, source, letters)
            if has_fitting_index(path, opened):
                return _IndexedFasta(path, source, letters)
        if path.stat().st_size >= CACHED_FROM:
            target = cache.cached_path(path, ".2bit")

    def pack(out: IO[bytes]) -> None:
        with (
            showing_progress("  Packed", file.fraction_read, 0),
            file.reading(_FREE_DECOMPRESSED) as chunks,
        ):
            pack_fasta(chunks, source, out)

    if target:
        try:
            return _cached(target, source, letters, pack)
        except OSError as error:
            log.warning("mces: warning: %s: cannot keep a copy: %s", target.parent, error.strerror)
    target = scratch / "genome.2bit"
    with target.open("wb") as out:
        pack(out)
    return _TwoBit(target, source, letters)


def _cached(
    target: Path, source: str, letters: Letters, pack: Callable[[IO[bytes]], None]
) -> Genome:
    with contextlib.suppress(OSError, InputError):  # a missing or damaged copy is made anew
        return _TwoBit(target, source, letters)
    log.info("Converting the genome to 2bit in %s; later runs will find it there", target)
    cache.fill(target, pack)
    return _TwoBit(target, source, letters)
