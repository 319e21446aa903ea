"""Reads sequences in stretches of bounded size, which cut through chromosomes."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mces.core.sequences import ASCII, UNKNOWN, Sequences
from mces.errors import InputError
from mces.io.fasta import LONGEST_RECORD, Letters, parse_records
from mces.io.streams import count_lines

_LONG_LINE = 100_000


class Stretch(NamedTuple):
    """The text from `end` on is there for the windows that start before it, and comes again."""

    sequences: Sequences
    first: int  # the first sequence's record, from 0
    offset: int  # how many of that record's bases came before
    end: int

    @property
    def finished(self) -> int:
        """How many records end here."""
        return len(self.sequences) - (self.end < len(self.sequences.text))

    @property
    def has_bases(self) -> bool:
        return bool((self.sequences.text < UNKNOWN).any())


def whole_records(batches: Iterable[Sequences]) -> Iterator[Stretch]:
    done = 0
    for batch in batches:
        yield Stretch(batch, done, 0, len(batch.text))
        done += len(batch)


def fasta_stretches(
    chunks: Iterable[bytes], name: str, letters: Letters, overlap: int
) -> Iterator[Stretch]:
    """Of FASTA with LF line ends. A stretch's last record is opened again for the next chunk."""
    opening = rest = b""
    line, first, offset = 1, 0, 0
    for chunk in itertools.chain(chunks, [None]):
        records, rest = _whole_lines(b"".join([opening, rest, chunk or b""]), chunk is None)
        if len(rest) > LONGEST_RECORD:
            raise InputError(
                f"{name}, line {line}: it is longer than the limit of {LONGEST_RECORD:,} bytes"
            )
        line -= opening.count(b"\n")
        sequences = parse_records(records, name, line, letters)
        line += count_lines(records)
        if chunk is None or not len(sequences):
            yield Stretch(sequences, first, offset, len(sequences.text))
            continue
        last, size = int(sequences.starts[-2]), len(sequences.text) - 1
        end = max(last, size - overlap - 1)
        yield Stretch(sequences, first, offset, end)
        tail = ASCII[sequences.text[end:size]].tobytes()
        opening = b">%b\n%b" % (sequences.names[-1], tail) + b"\n" * records.endswith(b"\n")
        offset = end - last + (offset if len(sequences) == 1 else 0)
        first += len(sequences) - 1


def _whole_lines(text: bytes, is_last: bool) -> tuple[bytes, bytes]:
    """The text without its unfinished line, and that line. A long line of bases can be cut."""
    cut = text.rfind(b"\n") + 1
    is_long = len(text) - cut > _LONG_LINE and text[cut : cut + 1].isalpha() and text[-1] < 128
    return (text, b"") if is_last or is_long else (text[:cut], text[cut:])
