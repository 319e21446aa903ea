"""Cuts windows out of a genome that stays on disk. Nothing is written beside it.

2bit is read in place, and so is FASTA that has an index, by pyfaidx. Any other FASTA is first
packed into 2bit, by the reader that takes FASTA however it was saved.
"""

import contextlib
import logging
import os
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable
from pathlib import Path
from typing import IO

import numpy as np

from mces.arrays import Bytes, Ints
from mces.core.progress import showing_progress
from mces.core.sequences import SEPARATOR, UNKNOWN, Sequences
from mces.errors import InputError
from mces.io import cache
from mces.io.fasta import Letters
from mces.io.genome.aliases import alias_in_header
from mces.io.genome.fasta_index import indexed_headers
from mces.io.genome.locating import genome_files
from mces.io.genome.twobit import MAGIC, pack_files
from mces.io.genome.twobit_reading import TwoBitFile
from mces.io.sources import TextFile
from mces.io.uris import is_remote

log = logging.getLogger("mces")

CACHED_FROM = 10_000_000  # bytes; a smaller file is packed in a moment
_FREE_DECOMPRESSED = 4_000_000_000  # long gaps of N pack a thousandfold


class Genome(ABC):
    """`source` is what the user gave, and `path` the one file that is read."""

    def __init__(
        self, source: str, path: Path, names: list[str], sizes: Ints, aliases: dict[str, str]
    ) -> None:
        self.source, self.path, self.names, self.sizes = source, path.absolute(), names, sizes
        self.aliases = aliases  # by name: the chromosome that its header says it is

    @abstractmethod
    def _read(self, chromosomes: Ints, starts: Ints, ends: Ints) -> Bytes: ...

    @abstractmethod
    def close(self) -> None: ...

    def cut(self, chromosomes: Ints, starts: Ints, ends: Ints) -> Sequences:
        """Windows that are not empty and lie within their chromosomes, in the order given."""
        bounds = np.concatenate([[0], np.cumsum(ends - starts + 1)])
        return Sequences(self._read(chromosomes, starts, ends), bounds)


class _TwoBit(Genome):
    def __init__(self, path: Path, source: str, letters: Letters) -> None:
        file = self._file = TwoBitFile(path, source, bool(letters.codes[ord("a")] == UNKNOWN))
        super().__init__(source, path, file.names, file.sizes, file.aliases)

    def _read(self, chromosomes: Ints, starts: Ints, ends: Ints) -> Bytes:
        return self._file.cut(chromosomes, starts, ends)

    def close(self) -> None:
        self._file.close()


class _IndexedFasta(Genome):
    def __init__(self, path: Path, source: str, letters: Letters, headers: dict[str, str]) -> None:
        import pyfaidx

        self._file = pyfaidx.Faidx(str(path), as_raw=True, rebuild=False, build_index=False)
        self._keys = list(self._file.index)
        sizes = np.array([entry.rlen for entry in self._file.index.values()], np.int64)
        aliases = {n: alias for n, text in headers.items() if (alias := alias_in_header(text))}
        super().__init__(source, path, self._keys.copy(), sizes, aliases)
        self._codes = letters.codes.copy()
        self._codes[ord("\n")] = SEPARATOR
        self._lock = threading.Lock()

    def _read(self, chromosomes: Ints, starts: Ints, ends: Ints) -> Bytes:
        pieces = [""] * (len(starts) + 1)
        order = np.lexsort((starts, chromosomes))
        columns = (
            column.tolist() for column in (order, chromosomes[order], starts[order], ends[order])
        )
        with self._lock, contextlib.suppress(UnicodeError):
            for row, chromosome, start, end in zip(*columns, strict=True):
                pieces[row] = self._file.from_file(self._keys[chromosome], start + 1, end)
        letters = "\n".join(pieces).encode("ascii", "replace")
        text: Bytes = self._codes[np.frombuffer(letters, np.uint8)]
        is_whole = len(text) == (ends - starts + 1).sum()
        if not is_whole or np.count_nonzero(text > UNKNOWN) != len(starts):
            raise InputError(
                f"{self.source}: it holds letters that are no DNA, or its .fai index does not fit "
                "it; remove the index, and mces will check the file line by line"
            )
        return text

    def close(self) -> None:
        self._file.close()


def open_genome(source: str, letters: Letters, scratch: Path) -> Genome:
    """`source` is a file, a folder or a URI. `letters` says whether lower case is masked."""
    if not is_remote(source):
        return _open_here(source, letters, scratch, may_cache=True)
    from mces.io.genome.fetching import fetch_genome

    copy = str(fetch_genome(source, scratch))
    try:
        genome = _open_here(copy, letters, scratch, may_cache=False)
    except InputError as error:
        raise InputError(str(error).replace(copy, source)) from None
    genome.source = source
    return genome


def _open_here(source: str, letters: Letters, scratch: Path, *, may_cache: bool) -> Genome:
    paths = genome_files(Path(source)) if os.path.isdir(source) else [Path(source)]  # noqa: PTH112
    files = [TextFile(source if path == Path(source) else str(path)) for path in paths]
    target = None
    if all(map(os.path.isfile, paths)):
        with files[0].open() as opened:
            if len(files) == 1 and opened.read(4) == MAGIC:
                return _TwoBit(paths[0], source, letters)
            if len(files) == 1 and (headers := indexed_headers(paths[0], opened)) is not None:
                return _IndexedFasta(paths[0], source, letters, headers)
        if may_cache and sum(path.stat().st_size for path in paths) >= CACHED_FROM:
            target = cache.cached_path(Path(source), paths, ".2.2bit")

    def texts() -> Generator[tuple[Iterable[bytes], str]]:
        for file in files:
            with file.reading(_FREE_DECOMPRESSED) as chunks:
                yield chunks, file.name

    def fraction_read() -> float | None:
        return sum(file.fraction_read() or 0 for file in files) / len(files) or None

    def pack(out: IO[bytes]) -> None:
        with showing_progress("  Packed", fraction_read, 0), contextlib.closing(texts()) as each:
            pack_files(each, out)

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
