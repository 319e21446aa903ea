"""Reads FASTA in batches of whole records, so that no file has to fit in memory."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Bytes
from mces.core.sequences import SEPARATOR, UNKNOWN, Sequences
from mces.errors import InputError

LONGEST_RECORD = 300_000_000
LOWER_CASE = list(b"acgtu")
_PEAK_ROW = re.compile(rb"(?m)^[^>\n]{1,100}?\d[\"']?[-\s,;]+[\"']?\d")


def _dna_codes() -> Bytes:
    table = np.full(256, kernels.INVALID, np.uint8)
    table[list(b" \t\r\n\v\f\x1a")] = kernels.SKIPPED
    groups = {"A": 0, "C": 1, "G": 2, "TU": 3, "NRYSWKMBDHVX-.*": UNKNOWN}
    for letters, code in groups.items():
        table[list((letters + letters.lower()).encode())] = code
    return table


def why_not_dna(letter: str) -> str:
    hint = "; is this a protein?" if letter.upper() in "EFIJLOPQZ" else ""
    return f"{letter!r} is no DNA letter{hint}"


class Letters(NamedTuple):
    codes: Bytes  # for each byte
    why_invalid: Callable[[str], str]


DNA_CODES = _dna_codes()
DNA = Letters(DNA_CODES, why_not_dna)
MASKED_DNA = Letters(DNA_CODES.copy(), why_not_dna)
MASKED_DNA.codes[LOWER_CASE] = UNKNOWN


def is_fasta(head: bytes) -> bool:
    """By the first line that is no comment."""
    return bool(re.match(rb"(?:\s|\xef\xbb\xbf|\xc2\xa0|[#;].*\n)*+>", head))


def read_fasta(chunks: Iterable[bytes], name: str, letters: Letters = DNA) -> Iterator[Sequences]:
    """The records of text with LF line ends. `name` stands for the file in errors."""
    line = 1
    pending: list[bytes] = []
    pending_size = 0
    for chunk in chunks:
        cut = chunk.rfind(b"\n>") + 1
        if cut:
            records = b"".join([*pending, chunk[:cut]])
            yield parse_records(records, name, line, letters)
            line += records.count(b"\n")
            pending, pending_size = [], 0
        elif not pending:
            parse_records(chunk, name, line, letters)  # what is no FASTA at all is refused at once
        pending.append(chunk[cut:])
        pending_size += len(chunk) - cut
        if pending_size > LONGEST_RECORD:
            raise InputError(
                f"{name}, line {line}: a record is longer than the limit of "
                f"{LONGEST_RECORD:,} bytes; cut it into shorter sequences"
            )
    yield parse_records(b"".join(pending), name, line, letters)


def parse_records(records: bytes, name: str, line: int, letters: Letters) -> Sequences:
    if not records.isascii():
        # Files that were joined have a byte order mark in the middle too.
        records = records.replace(codecs.BOM_UTF8, b"")
        records = records.replace(b"\xc2\xa0", b" ").replace(b"\xe2\x80\x8b", b"")
    text, names, invalid = kernels.parse_fasta(records, letters.codes, SEPARATOR)
    if invalid >= 0:
        line += records.count(b"\n", 0, invalid)
        cause = _why_invalid(records, invalid, letters, has_header=bool(names))
        raise InputError(f"{name}, line {line}: {cause}")
    listed = names.split(b" ")[:-1]
    return Sequences.from_text(text, listed if names.isascii() else list(map(_as_utf8, listed)))


def _as_utf8(name: bytes) -> bytes:
    try:
        name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", "replace").encode()
    return name


def _why_invalid(records: bytes, offset: int, letters: Letters, has_header: bool) -> str:
    letter = records[offset : offset + 4].decode(errors="replace")[0]
    if b"\0" in records[offset : offset + 200]:
        return "this is binary data, not FASTA text"
    if has_header:
        return letters.why_invalid(letter)
    if letter == "@":
        return "this looks like FASTQ reads; call peaks first, and give their sequences as FASTA"
    found = records[offset : offset + 30].partition(b"\n")[0].decode(errors="replace")
    if _PEAK_ROW.search(records[offset : offset + 5000]):
        return (
            f"{found!r} looks like peaks, where FASTA is needed; peaks go as the input, and the "
            "sequences that they lie on as --genome FILE"
        )
    return f"FASTA starts with a '>' line, but this starts with {found!r}"
