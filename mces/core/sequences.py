"""DNA sequences as the kernels take them: end to end in one array of codes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Flags, Floats, Ints, Words, distinct

BASES = "ACGT"
UNKNOWN = 4
SEPARATOR = 5
ASCII = np.frombuffer(b"ACGTN\n", np.uint8)


@dataclass(frozen=True)
class Sequences:
    """Sequence i is `text[starts[i]:starts[i + 1]]`, and ends with a separator."""

    text: Bytes
    starts: Ints
    names: Sequence[bytes] = ()

    @classmethod
    def from_text(cls, text: Bytes, names: Sequence[bytes] = ()) -> Self:
        return cls(text, np.concatenate([[0], np.flatnonzero(text == SEPARATOR) + 1]), names)

    @classmethod
    def join(cls, parts: Sequence["Sequences"]) -> Self:
        text = np.concatenate([np.empty(0, np.uint8), *(part.text for part in parts)])
        starts = np.cumsum(np.concatenate([[0], *(part.lengths + 1 for part in parts)]))
        return cls(text, starts, [name for part in parts for name in part.names])

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def lengths(self) -> Ints:
        return np.diff(self.starts) - 1

    @property
    def bases(self) -> int:
        return len(self.text) - len(self)

    def part(self, first: int, end: int) -> "Sequences":
        starts = self.starts[first : end + 1]
        return Sequences(
            self.text[starts[0] : starts[-1]], starts - starts[0], self.names[first:end]
        )

    def take(self, rows: Ints, longest: int | None = None) -> "Sequences":
        """Those sequences without their names, each cut to its middle `longest` bases."""
        whole = self.lengths[rows]
        lengths = whole if longest is None else np.minimum(whole, longest)
        return self.cut(rows, (whole - lengths) // 2, lengths)

    def cut(self, rows: Ints, offsets: Ints, lengths: Ints) -> "Sequences":
        """A piece of each of those sequences, as a sequence without a name."""
        text = kernels.join_pieces(self.text, self.starts[rows] + offsets, lengths)
        return Sequences(text, np.concatenate([[0], np.cumsum(lengths + 1)]))

    def holding(self, positions: Ints) -> Ints:
        """The sequences that any of these positions lie in, in order."""
        holders = np.searchsorted(self.starts, positions, "right") - 1
        return distinct(holders)

    def hashes(self, seed: int, both_strands: bool) -> Words:
        """Equal for duplicates, and otherwise as good as random."""
        return kernels.hash_sequences(self.text, self.starts, seed, both_strands)

    def shuffled(self, seed: int, draw: int = 0) -> "Sequences":
        """Each with its trinucleotide counts kept, in a way that its own bases decide."""
        seeds = self.hashes(seed + draw + 1, False)
        return Sequences(kernels.shuffle_sequences(self.text, self.starts, seeds), self.starts)

    def base_counts(self) -> Ints:
        return np.array([np.count_nonzero(self.text == code) for code in range(4)])

    def counts_of(self, codes: Sequence[int]) -> Ints:
        """How many of each sequence's bases have one of the codes, of A, C, G and T."""
        counts = kernels.count_bases(self.text, self.starts)
        return sum((counts[:, code] for code in codes), np.zeros(len(self), np.int32))

    def known_runs(self) -> tuple[Ints, Ints]:
        """The sequence and the length of each run of A, C, G and T."""
        edges = np.flatnonzero(np.diff(self.text < UNKNOWN, prepend=False))
        return np.searchsorted(self.starts, edges[::2], "right") - 1, edges[1::2] - edges[::2]

    def are_unknown(self) -> Flags:
        """Which sequences have bases, but no A, C, G or T."""
        firsts = self.text[self.starts[:-1]]
        if not (firsts == UNKNOWN).any():
            return np.zeros(len(self), bool)
        least: Bytes = np.minimum.reduceat(self.text, self.starts[:-1])
        flags: Flags = least == UNKNOWN
        return flags

    def strings(self) -> list[str]:
        return ASCII[self.text].tobytes().decode().splitlines()


def base_frequencies(counts: Ints, both_strands: bool) -> Floats:
    """A background from letter counts. It has no zero, and is symmetric for both strands."""
    padded = (counts + counts[::-1] if both_strands else counts) + 1.0
    frequencies: Floats = np.maximum(padded / padded.sum(), 1e-3)
    return frequencies / float(frequencies.sum())
