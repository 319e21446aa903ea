"""UCSC's 2bit format: packs a FASTA genome into it, and checks a file before py2bit maps it."""

import itertools
import os
import re
import shutil
import struct
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO

import numpy as np

from mces.arrays import Bytes, Ints
from mces.core.sequences import UNKNOWN
from mces.errors import InputError
from mces.io.fasta import DNA_CODES, LOWER_CASE, Letters, parse_records, why_not_dna
from mces.io.streams import LONGEST_LINE

MAGIC = struct.pack("<I", 0x1A412743)
LONGEST_CHROMOSOME = 2**31 - 1
MOST_BYTES = 2**32 - 1  # about 16 Gb
MOST_CHROMOSOMES = 2_000_000
MOST_RUNS = 20_000_000  # of N or of lower case, in one chromosome
# Flags beside a base's two bits, which no separator can be taken for.
_IS_UNKNOWN, _IS_LOWER = 8, 16


def _packing_letters() -> Letters:
    codes = DNA_CODES.copy()
    is_letter = codes <= UNKNOWN
    codes[is_letter] = np.array([2, 1, 3, 0, _IS_UNKNOWN], np.uint8)[codes[is_letter]]
    codes[LOWER_CASE] |= _IS_LOWER
    return Letters(codes, why_not_dna)


def pack_fasta(chunks: Iterable[bytes], source: str, out: IO[bytes]) -> None:
    """Holds a quarter of a byte for each letter of one chromosome."""
    offsets: dict[bytes, int] = {}
    with tempfile.TemporaryFile() as body:
        for chromosome in _chromosomes(chunks, source):
            name = chromosome.name
            if name in offsets or len(name) > 255:
                raise InputError(
                    f"{source}: the name {name.decode()[:60]!r} is "
                    f"{'there twice' if name in offsets else 'longer than 255 bytes'}, so peaks "
                    "cannot refer to it; rename or remove that record"
                )
            offsets[name] = body.tell()
            chromosome.write(body)
            if len(offsets) > MOST_CHROMOSOMES or body.tell() > MOST_BYTES - 260 * len(offsets):
                raise InputError(
                    f"{source}: it is beyond the limit of 16 Gb or {MOST_CHROMOSOMES:,} records; "
                    "give the primary assembly, or unpack it and index it with `samtools faidx`"
                )
        if not offsets:
            raise InputError(f"{source}: there are no sequences in it")
        head = 16 + sum(len(name) + 5 for name in offsets)
        out.write(MAGIC + struct.pack("<3I", 0, len(offsets), 0))
        for name, offset in offsets.items():
            out.write(bytes([len(name)]) + name + struct.pack("<I", head + offset))
        body.seek(0)
        shutil.copyfileobj(body, out, 1 << 22)
        out.write(b"\0")  # py2bit cannot seek to the very end, where an empty record would lead


class _Runs:
    def __init__(self) -> None:
        self._edges: list[Ints] = [np.empty(0, np.int64)]
        self.edge_count = 0

    def add(self, flags: Ints, offset: int) -> None:
        is_open = bool(self.edge_count % 2)
        if is_open or flags.any():
            self._edges.append(np.flatnonzero(np.diff(flags != 0, prepend=is_open)) + offset)
            self.edge_count += len(self._edges[-1])

    def table(self, length: int) -> bytes:
        edges = np.concatenate([*self._edges, np.full(self.edge_count % 2, length)])
        starts, ends = edges[::2], edges[1::2]
        return np.concatenate([[len(starts)], starts, ends - starts]).astype("<u4").tobytes()


class _Chromosome:
    def __init__(self, name: bytes) -> None:
        self.name, self._length = name, 0
        self._unknown, self._lower = _Runs(), _Runs()
        self._packed: list[bytes] = []
        self._rest: Ints = np.empty(0, np.uint8)

    @property
    def is_too_large(self) -> bool:
        runs = (self._unknown.edge_count + self._lower.edge_count) // 2
        return self._length > LONGEST_CHROMOSOME or runs > MOST_RUNS

    def add(self, codes: Bytes) -> None:
        self._unknown.add(codes & _IS_UNKNOWN, self._length)
        self._lower.add(codes & _IS_LOWER, self._length)
        self._length += len(codes)
        bases = np.concatenate([self._rest, codes & 3])
        whole = len(bases) // 4 * 4
        self._rest = bases[whole:].copy()
        # One product moves the four bases of a word into its highest byte, the first base highest.
        words = bases[:whole].view("<u4") * np.uint32(0x40100401)
        self._packed.append((words >> 24).astype(np.uint8).tobytes())

    def write(self, out: IO[bytes]) -> None:
        last = sum(int(base) << 6 - 2 * place for place, base in enumerate(self._rest))
        out.write(struct.pack("<I", self._length))
        out.writelines(runs.table(self._length) for runs in (self._unknown, self._lower))
        out.writelines([bytes(4), *self._packed, bytes([last])[: len(self._rest)]])


def _chromosomes(chunks: Iterable[bytes], source: str) -> Iterator[_Chromosome]:
    letters, line = _packing_letters(), 1
    current = None
    for piece in _whole_headers(chunks, source):
        # A header in front lets the parser go on with the last record.
        lead = b">\n" if current else b""
        records = parse_records(lead + piece, source, line - len(lead) // 2, letters)
        for row, name in enumerate(records.names):
            if current is None or row:
                if current:
                    yield current
                current = _Chromosome(name)
            current.add(records.text[records.starts[row] : records.starts[row + 1] - 1])
            if current.is_too_large:
                raise InputError(
                    f"{source}: {current.name.decode()!r} is beyond the limit of 2 Gb or "
                    f"{MOST_RUNS:,} masked runs; unpack it and index it with `samtools faidx`"
                )
        line += piece.count(b"\n")
    if current:
        yield current


def _whole_headers(chunks: Iterable[bytes], source: str) -> Iterator[bytes]:
    """Pieces that end at a line's end, or within a line of sequence."""
    rest = b""
    for chunk in itertools.chain(chunks, [b"\n"]):
        piece = rest + chunk
        cut = piece.rfind(b"\n") + 1
        if len(piece) - cut > LONGEST_LINE:
            if re.match(rb"[^A-Za-z]*[>#;]", piece[cut : cut + 100]):
                raise InputError(f"{source}: a header is longer than {LONGEST_LINE:,} bytes")
            cut = len(piece)
        rest = piece[cut:]
        yield piece[:cut]


def read_mask(path: Path, offset: int) -> tuple[Sequence[int], Sequence[int]]:
    """The starts and ends of one chromosome's runs of lower case."""
    count = int(np.fromfile(path, "<u4", 1, offset=offset)[0])
    starts, sizes = np.fromfile(path, "<u4", 2 * count, offset=offset + 4).reshape(2, -1)
    return starts.astype(np.uint32).data, (starts + sizes).data


def check_twobit(path: Path, source: str) -> list[int]:
    """Returns where each chromosome's mask lies.

    py2bit trusts a file's tables, and would crash the process on a damaged one.
    """
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size

        def numbers(count: int) -> Ints:
            if file.tell() + 4 * count > size:
                raise EOFError
            return np.frombuffer(file.read(4 * count), "<u4").astype(np.int64)

        try:
            _, version, count, _ = numbers(4)
            if version:
                raise InputError(f"{source}: 2bit version {version} is not read; give it as FASTA")
            offsets, masks, names = [], [], set()
            for _ in range(count):
                names.add(file.read(int.from_bytes(file.read(1))).decode())
                offsets.append(numbers(1)[0])
            if not 0 < count == len(names) or any("\0" in name for name in names):
                raise EOFError
            for offset in offsets:
                if offset < file.tell():
                    raise EOFError
                file.seek(offset)
                length = numbers(1)[0]
                for _ in ("unknown", "lower case"):
                    table = file.tell()
                    starts, sizes = numbers(2 * numbers(1)[0]).reshape(2, -1)
                    if (starts + sizes > length).any():
                        raise EOFError
                masks.append(table)
                if file.tell() + 4 + (length + 3) // 4 > size:
                    raise EOFError
            return masks
        except (EOFError, UnicodeDecodeError):
            raise InputError(
                f"{source}: the 2bit file is cut off or damaged; copy or download it again"
            ) from None
