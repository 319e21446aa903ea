"""The rows of a search: packed for the shuffle, freed of repeats, and written as text.

A row's key holds its score, its number of sequences and its first token, so that keys in order
are rows in rank order. No process ever needs all rows at once.
"""

import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mces.arrays import Bytes, Ints, distinct
from mces.exact.algorithms import Plan
from mces.kernels.exact import FIRST_WILDCARD, NOTHING

_FIRSTS = FIRST_WILDCARD + 1
_ROWS_AT_ONCE = 100_000
_ROWS_BEFORE_MERGING = 1_000_000


def excluded_symbols(token: int) -> list[int]:
    return [code for code in divmod(token - FIRST_WILDCARD, FIRST_WILDCARD) if code != NOTHING]


@dataclass(frozen=True)
class RowFormat:
    plan: Plan
    top: int | None

    def pack(self, tokens: Ints, scores: Ints, holders: Ints) -> Iterator[tuple[int, bytes]]:
        """Compressed rows by key. Both strands give each row's reverse complement too."""
        if self.plan.problem.both_strands:
            tokens = np.concatenate([tokens, self._complements()[tokens[:, ::-1]]])
            scores, holders = np.tile(scores, 2), np.tile(holders, 2)
        sequences, best = self._bounds
        keys = (best - scores.astype(np.int64)) * (sequences + 1) + sequences - holders
        keys = keys * _FIRSTS + np.minimum(tokens[:, 0], FIRST_WILDCARD)
        order = np.argsort(keys, kind="stable")
        distinct, firsts = np.unique(keys[order], return_index=True)
        packed = 0
        for key, rows in zip(distinct.tolist(), np.split(order, firsts[1:]), strict=False):
            own = _distinct(tokens[rows])[: self.top] if self.top else tokens[rows]
            yield key, zlib.compress(own.astype(self._dtype).tobytes(), 1)
            packed += len(own)
            if self.top and packed >= self.top:
                return

    def merge(self, key: int, batches: Iterable[bytes]) -> Iterator[bytes]:
        """The distinct rows of one key, in order, as compressed pieces of the table."""
        held: list[Ints] = []
        for batch in batches:
            tokens = np.frombuffer(zlib.decompress(batch), self._dtype)
            held.append(tokens.reshape(-1, self.plan.problem.length))
            if sum(map(len, held[1:])) > max(_ROWS_BEFORE_MERGING, len(held[0])):
                held = [_distinct(np.concatenate(held))[: self.top]]
        rows = _distinct(np.concatenate(held))[: self.top]
        sequences, best = self._bounds
        shortfall, lacking = divmod(key // _FIRSTS, sequences + 1)
        ending = b"\t%d\t%d\n" % (best - shortfall, sequences - lacking)
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            yield zlib.compress(self._as_text(rows[first : first + _ROWS_AT_ONCE], ending), 1)

    @property
    def _bounds(self) -> tuple[int, int]:
        sequences = len(self.plan.problem.row_starts) - 1
        return sequences, sequences * self.plan.problem.length

    @property
    def _dtype(self) -> str:
        return "<u2" if self.plan.stems else "u1"

    def _complements(self) -> Ints:
        symbols = np.full(FIRST_WILDCARD, NOTHING)
        symbols[: self.plan.problem.symbols] = self.plan.problem.alphabet.complements()
        low, high = np.minimum.outer(symbols, symbols), np.maximum.outer(symbols, symbols)
        wildcards = FIRST_WILDCARD * (1 + low) + high
        return np.asarray(np.append(symbols, wildcards), np.uint16)

    def _as_text(self, rows: Ints, ending: bytes) -> bytes:
        tokens = distinct(rows.ravel())
        spellings = np.array([self._spell(token).encode() for token in tokens.tolist()])
        table = np.zeros(tokens[-1] + 1, spellings.dtype)
        table[tokens] = spellings
        letters: Bytes = table[rows].view(np.uint8)
        endings = np.broadcast_to(np.frombuffer(ending, np.uint8), (len(rows), len(ending)))
        return (
            np.hstack([letters, endings]).tobytes().translate(None, b"\0")
        )  # short ones are padded

    def _spell(self, token: int) -> str:
        symbols = self.plan.problem.alphabet.symbols
        if token < FIRST_WILDCARD:
            return re.escape(symbols[token]) if self.plan.stems else symbols[token]
        excluded = "".join(re.escape(symbols[code]) for code in excluded_symbols(token))
        return f"[^{excluded}]" if excluded else "."


def _distinct(rows: Ints) -> Ints:
    """Sorted, by way of as few 64-bit words as the rows' tokens fit in."""
    present = np.zeros(int(rows.max()) + 1, bool)
    for tokens in rows.T:  # all at once would widen every token to eight bytes
        present[tokens] = True
    ranks = (np.cumsum(present) - 1).astype(np.uint64)
    bits = max(1, int(ranks[-1]).bit_length())
    words = np.zeros((-(-rows.shape[1] // (64 // bits)), len(rows)), np.uint64)
    for column in range(rows.shape[1]):
        word = words[column // (64 // bits)]
        word <<= np.uint64(bits)
        word |= ranks[rows[:, column]]
    order = np.argsort(words[0]) if len(words) == 1 else np.lexsort(words[::-1])
    words = words[:, order]
    is_first = np.append(True, (words[:, 1:] != words[:, :-1]).any(0))
    distinct: Ints = rows[order[is_first]]
    return distinct
