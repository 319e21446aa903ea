"""A table of the paper's ⟨φ, α, β⟩ tuples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Flags, Ints, Words, distinct
from mces.core.sequences import ASCII


@dataclass(frozen=True)
class Substrings:
    """φ is a word of two bits a letter and its length; with both strands, the lesser of it
    and its reverse complement. α and β count the test and control sequences that hold it."""

    words: Words
    lengths: Bytes
    test_counts: Ints
    control_counts: Ints

    @classmethod
    def join(cls, parts: Sequence["Substrings"]) -> Self:
        return cls(
            np.concatenate([np.empty(0, np.uint64), *(part.words for part in parts)]),
            np.concatenate([np.empty(0, np.uint8), *(part.lengths for part in parts)]),
            np.concatenate([np.empty(0, np.int64), *(part.test_counts for part in parts)]),
            np.concatenate([np.empty(0, np.int64), *(part.control_counts for part in parts)]),
        )

    def __len__(self) -> int:
        return len(self.words)

    def take(self, rows: Ints | Flags) -> "Substrings":
        return Substrings(
            self.words[rows], self.lengths[rows], self.test_counts[rows], self.control_counts[rows]
        )

    def order(self) -> Ints:
        """The rows by length, and then by alphabet."""
        return np.lexsort((self.words, self.lengths))

    def rows_by_length(self) -> Iterator[tuple[int, Ints]]:
        for length in distinct(self.lengths).tolist():
            yield length, np.flatnonzero(self.lengths == length)

    def count_in(self, texts: list[Bytes], both_strands: bool) -> Ints:
        """How many sequences hold each substring, with a row for each text."""
        return kernels.count_words(texts, self.words, self.lengths, both_strands).astype(np.int64)

    def strings(self) -> list[str]:
        strings = np.empty(len(self), object)
        for length, rows in self.rows_by_length():
            bases = ASCII[word_bases(self.words[rows], length)]
            strings[rows] = bases.view(f"S{length}").ravel().astype(str)
        return list(strings)


def word_bases(words: Words, length: int) -> Bytes:
    """A row of letter codes for each word."""
    bases = np.empty((len(words), length), np.uint8)
    for column in range(length):
        bases[:, column] = words >> np.uint64(2 * (length - 1 - column)) & np.uint64(3)
    return bases
