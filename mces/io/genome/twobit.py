"""Packs a FASTA genome into UCSC's 2bit format."""

import itertools
import json
import re
import shutil
import struct
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from mces.arrays import Bytes, Flags, Ints
from mces.core.sequences import UNKNOWN, Sequences
from mces.errors import InputError
from mces.io.fasta import DNA_CODES, LOWER_CASE, Letters, parse_records, why_not_dna
from mces.io.genome.aliases import alias_in_header
from mces.io.streams import LONGEST_LINE, decoded

MAGIC = struct.pack("<I", 0x1A412743)
# 2bit has no headers, so our copies end with the aliases, as JSON, its length and this.
ALIASES_MARK = b"mces-aliases-1"
LONGEST_CHROMOSOME = 2**31 - 1
MOST_BYTES = 2**32 - 1  # about 16 Gb
MOST_CHROMOSOMES = 2_000_000
MOST_RUNS = 20_000_000  # of N or of lower case, in one chromosome
# Flags beside a base's two bits, which no separator can be taken for.
_IS_UNKNOWN, _IS_LOWER = 8, 16
_HEADER = re.compile(rb">([^\n]*)")
_Record = tuple[bytes, list[bytes]]  # a name, and what the file holds for it


def _packing_letters() -> Letters:
    codes = DNA_CODES.copy()
    is_letter = codes <= UNKNOWN
    codes[is_letter] = np.array([2, 1, 3, 0, _IS_UNKNOWN], np.uint8)[codes[is_letter]]
    codes[LOWER_CASE] |= _IS_LOWER
    return Letters(codes, why_not_dna)


def pack_fasta(chunks: Iterable[bytes], source: str, out: IO[bytes]) -> None:
    pack_files([(chunks, source)], out)


def pack_files(files: Iterable[tuple[Iterable[bytes], str]], out: IO[bytes]) -> None:
    """Takes each file's text and name. Holds a quarter of a byte for each base of one record."""
    offsets: dict[bytes, int] = {}
    aliases: dict[str, str] = {}
    size = 0
    with tempfile.TemporaryFile() as body:
        for chunks, source in files:
            before = len(offsets)
            for name, parts in _records(chunks, source, aliases):
                if name in offsets or len(name) > 255:
                    cause = "there twice" if name in offsets else "longer than 255 bytes"
                    raise InputError(
                        f"{source}: the name {name.decode()[:60]!r} is {cause} in the genome, so "
                        "peaks cannot refer to it; rename or remove that record"
                    )
                offsets[name] = size
                size += sum(map(body.write, parts))
                if len(offsets) > MOST_CHROMOSOMES or size > MOST_BYTES - 260 * len(offsets):
                    raise InputError(
                        f"{source}: it is beyond the limit of 16 Gb or {MOST_CHROMOSOMES:,} "
                        "records; give the primary assembly, or one plain FASTA file that is "
                        "indexed with `samtools faidx`"
                    )
            if len(offsets) == before:
                raise InputError(f"{source}: there are no sequences in it")
        head = 16 + sum(len(name) + 5 for name in offsets)
        out.write(MAGIC + struct.pack("<3I", 0, len(offsets), 0))
        for name, offset in offsets.items():
            out.write(bytes([len(name)]) + name + struct.pack("<I", head + offset))
        body.seek(0)
        shutil.copyfileobj(body, out, 1 << 22)
    if aliases:
        trailer = json.dumps(aliases).encode()
        out.write(trailer + struct.pack("<I", len(trailer)) + ALIASES_MARK)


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
        self._packed.append(_packed(bases[:whole]))

    def record(self) -> _Record:
        tables = (runs.table(self._length) for runs in (self._unknown, self._lower))
        last = _packed(np.pad(self._rest, (0, -len(self._rest) % 4)))
        return self.name, [struct.pack("<I", self._length), *tables, bytes(4), *self._packed, last]


def _packed(bases: Ints) -> bytes:
    # One product moves the four bases of a word into its highest byte, the first base highest.
    words = bases.view("<u4") * np.uint32(0x40100401)
    return bytes((words >> 24).astype(np.uint8).data)


def _records(chunks: Iterable[bytes], source: str, aliases: dict[str, str]) -> Iterator[_Record]:
    """Adds to `aliases` what the headers tell."""
    letters, line = _packing_letters(), 1
    current = None
    for piece in _whole_headers(chunks, source):
        # A header in front lets the parser go on with the last record.
        lead = b">\n" if current else b""
        records = parse_records(lead + piece, source, line - len(lead) // 2, letters)
        line += piece.count(b"\n")
        for header in _HEADER.findall(piece) if b">" in piece else ():
            words = decoded(header).split(None, 1)
            if len(words) == 2 and (alias := alias_in_header(words[1])):
                aliases[words[0]] = alias
        # The first and the last record may go on in other pieces.
        for row in sorted({0, len(records) - 1}) if len(records) else ():
            if current and row:
                yield current.record()
                yield from _whole_records(records, 1, row)
            if current is None or row:
                current = _Chromosome(records.names[row])
            current.add(records.text[records.starts[row] : records.starts[row + 1] - 1])
            if current.is_too_large:
                raise InputError(
                    f"{source}: {current.name.decode()!r} is beyond the limit of 2 Gb or "
                    f"{MOST_RUNS:,} masked runs; unpack it and index it with `samtools faidx`"
                )
    if current:
        yield current.record()


def _whole_records(records: Sequences, first: int, end: int) -> Iterator[_Record]:
    """Packs them together, since a draft genome has very many short ones."""
    text = records.text[records.starts[first] : records.starts[end]]
    starts = records.starts[first : end + 1] - records.starts[first]
    lengths = np.diff(starts) - 1
    bases = (text & 3).tobytes()
    spans = zip(starts.tolist(), lengths.tolist(), strict=False)
    padded = b"".join([bases[start : start + size] + bytes(-size % 4) for start, size in spans])
    packed = _packed(np.frombuffer(padded, np.uint8))
    bounds = itertools.pairwise([0, *np.cumsum((lengths + 3) // 4).tolist()])
    unknown, lower = (_tables(text & flag != 0, starts) for flag in (_IS_UNKNOWN, _IS_LOWER))
    columns = records.names[first:end], lengths.tolist(), unknown, lower, bounds
    for name, length, gaps, masks, (low, high) in zip(*columns, strict=True):
        yield name, [b"".join([struct.pack("<I", length), gaps, masks, bytes(4), packed[low:high]])]


def _tables(flags: Flags, starts: Ints) -> Iterator[bytes]:
    """Each record's table of runs. Separators have no flag, so no run spans two records."""
    firsts, ends = np.flatnonzero(np.diff(flags, prepend=False)).reshape(-1, 2).T
    bounds = np.searchsorted(firsts, starts)
    own = (firsts - np.repeat(starts[:-1], np.diff(bounds))).astype("<u4").tobytes()
    lengths = (ends - firsts).astype("<u4").tobytes()
    for low, high in itertools.pairwise((4 * bounds).tolist()):
        yield struct.pack("<I", (high - low) // 4) + own[low:high] + lengths[low:high]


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
