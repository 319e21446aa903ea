"""Cuts a set into balanced blocks of whole sequences, each of which travels as one line."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from mces.core.sequences import Sequences

_DIGIT_ZERO = np.uint8(ord("0"))
# Records cost memory even without bases: their names, and this much each.
_RECORD_BYTES = 50
MOST_OVERHEAD = 100_000_000
# A task cannot know how many sequences come before its piece. So a block's `first` is the piece's
# number, from 1, times this, plus its place in the piece. Later jobs get each piece's offset.
PIECE_STRIDE = 10**9


@dataclass(frozen=True)
class Block:
    is_test: bool
    first: int  # how many sequences of its set come before it
    sequences: Sequences

    def to_line(self) -> bytes:
        fields = (
            b"%d\t%d" % (self.is_test, self.first),
            (self.sequences.text + _DIGIT_ZERO).data,
            b" ".join(self.sequences.names) + b" .",  # the dot keeps trimmers off empty names
        )
        return b"\t".join(fields)

    @classmethod
    def from_line(cls, line: bytes) -> Self:
        # Splitting would read the bases a byte at a time, and copy them.
        start = line.index(b"\t", 2) + 1
        end = line.index(b"\t", start)
        text = np.frombuffer(line, np.uint8, end - start, start) - _DIGIT_ZERO
        names = line[end + 1 :].split(b" ")[:-1]
        return cls(line[:1] == b"1", int(line[2 : start - 1]), Sequences.from_text(text, names))


def cut_blocks(batches: Iterable[Sequences], size: int) -> Iterator[Sequences]:
    """Blocks of about `size` bases. The last two share what is left, so neither is small."""
    held: list[Sequences] = []
    bases = overhead = 0
    for batch in batches:
        held.append(batch)
        bases += batch.bases
        overhead += _overhead(batch)
        if bases <= 2 * size and overhead > MOST_OVERHEAD + 4 * size:
            yield Sequences.join(held)
            held, bases, overhead = [], 0, 0
        if bases <= 2 * size:
            continue
        rest = Sequences.join(held)
        held.clear()
        while rest.bases > 2 * size:
            block, rest = _cut(rest, size)
            yield block
        held.append(rest)
        bases, overhead = rest.bases, _overhead(rest)
    rest = Sequences.join(held)
    held.clear()
    parts = _cut(rest, bases // 2) if bases > size else (rest,)
    yield from (part for part in parts if len(part))


def _overhead(sequences: Sequences) -> int:
    return _RECORD_BYTES * len(sequences) + sum(map(len, sequences.names))


def _cut(sequences: Sequences, size: int) -> tuple[Sequences, Sequences]:
    # No more than `size` sequences can matter, unless they are empty.
    head = sequences.starts[1 : size + 1]
    count = max(1, int(np.searchsorted(head - np.arange(1, len(head) + 1), size, "right")))
    return sequences.part(0, count), sequences.part(count, len(sequences))
