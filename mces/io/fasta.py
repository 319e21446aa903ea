"""Reads FASTA and FASTQ in batches of whole records, so that no file has to fit in memory."""

import codecs
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Bytes
from mces.core.sequences import SEPARATOR, UNKNOWN, Sequences
from mces.errors import InputError
from mces.io.fastq import as_fasta, is_fastq

LONGEST_RECORD = 300_000_000
LOWER_CASE = list(b"acgtu")
_PEAK_ROW = re.compile(rb"(?m)^[^>\n]{1,100}?\d[\"']?[-\s,;]+[\"']?\d")
_BIOMART = re.compile(
    rb"^(?P<header>[^\n>]{0,8}>[^\n]*+)\s++"
    rb"(?:Sequence unavailable|No UTR is annotated for this transcript)[ \t]*$"
    rb"|\n\[success\]",
    re.MULTILINE,
)
_BIOMART_ERROR = re.compile(rb"Query ERROR[^\n]{0,150}")
_LOOKED_AT = 1 << 16  # bytes at a file's start, which tell its format and its bases


@dataclass
class Seen:
    """What a reader noticed in a set of sequences."""

    is_rna: bool = False
    is_fastq: bool = False
    placeholders: int = 0  # BioMart's records without a sequence, which were skipped

    def warnings(self, name: str) -> list[str]:
        if not self.placeholders:
            return []
        return [
            f"{name}: {self.placeholders:,} of its records hold BioMart's placeholder, such as "
            "'Sequence unavailable', and were skipped. The others are numbered without them."
        ]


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


def holds_sequences(head: bytes) -> bool:
    return is_fasta(head) or is_fastq(head)


def is_fasta(head: bytes) -> bool:
    """By the first line that is no comment."""
    return bool(re.match(rb"(?:\s|\xef\xbb\xbf|\xc2\xa0|[#;].*\n)*+>", head))


def is_rna(text: bytes) -> bool:
    """Whether the sequences at the start of this text have U rather than T."""
    bases = re.sub(rb"[>#;][^\n]*", b"", text[:_LOOKED_AT]).upper()
    return bases.count(b"U") > bases.count(b"T")


def read_fasta(
    chunks: Iterable[bytes], name: str, letters: Letters = DNA, seen: Seen | None = None
) -> Iterator[Sequences]:
    """The records of FASTA or FASTQ with LF line ends. `name` stands for the file in errors."""
    seen = seen or Seen()
    head, chunks = _with_head(chunks)
    if is_fastq(head):
        seen.is_fastq = True
        head, chunks = _with_head(as_fasta(chunks, name))
    seen.is_rna = is_rna(_BIOMART.sub(b"", head[:_LOOKED_AT]))

    def parsed(records: bytes) -> Sequences:
        return parse_records(_without_placeholders(records, seen), name, line, letters)

    line = 1
    pending: list[bytes] = []
    pending_size = 0
    for chunk in chunks:
        cut = chunk.rfind(b"\n>") + 1
        if cut:
            records = b"".join([*pending, chunk[:cut]])
            yield parsed(records)
            line += records.count(b"\n")
            pending, pending_size = [], 0
        elif not pending and not is_fasta(chunk):
            parsed(chunk)  # what is no FASTA at all is refused at once
        pending.append(chunk[cut:])
        pending_size += len(chunk) - cut
        if pending_size > LONGEST_RECORD:
            raise InputError(
                f"{name}, line {line}: a record is longer than the limit of "
                f"{LONGEST_RECORD:,} bytes; cut it into shorter sequences"
            )
    yield parsed(b"".join(pending))


def _with_head(chunks: Iterable[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The start of the text, and all of it."""
    rest, first = iter(chunks), [b""]
    size = 0
    while size < _LOOKED_AT and (chunk := next(rest, None)) is not None:
        first.append(chunk)
        size += len(chunk)
    return b"".join(first), itertools.chain(filter(None, first), rest)


def _without_placeholders(records: bytes, seen: Seen) -> bytes:
    """Leaves the lines in their places."""
    # Single bytes are found fastest, and no base is a v, an f or a bracket.
    if not (b"v" in records or b"f" in records or b"[" in records):
        return records
    if not any(word in records for word in (b"unavailable", b"No UTR is", b"[success]")):
        return records

    def blank(match: re.Match[bytes]) -> bytes:
        seen.placeholders += bool(match["header"])
        return b"\n" * match[0].count(b"\n")

    return _BIOMART.sub(blank, records)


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
    whole = records[records.rfind(b"\n", 0, offset) + 1 : offset + 200].partition(b"\n")[0].strip()
    if error := _BIOMART_ERROR.match(whole):
        return f"BioMart failed here, with {error[0].decode(errors='replace')!r}; export it again"
    if has_header and re.match(rb"[A-Z][A-Za-z]*:? [ -~]*?\b[a-z]{2}|[A-Z][a-z]+ ", whole):
        return f"{whole[:60].decode(errors='replace')!r} is text, where a sequence should be"
    if has_header:
        return letters.why_invalid(letter)
    if letter == "@":
        return "this looks like FASTQ, where FASTA is needed"
    found = records[offset : offset + 30].partition(b"\n")[0].decode(errors="replace")
    if _PEAK_ROW.search(records[offset : offset + 5000]):
        return (
            f"{found!r} looks like peaks, where FASTA is needed; peaks go as the input, and the "
            "sequences that they lie on as --genome FILE"
        )
    return f"FASTA starts with a '>' line, but this starts with {found!r}"
