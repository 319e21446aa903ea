"""Finds the sites of one motif or stem, given as text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mces.alphabets import Alphabet
from mces.arrays import Bytes, Flags
from mces.exact.problem import other_strand

_TOKEN = re.compile(r"\[\^(?:\\.|[^\]])+\]|\\.|.")


class Occurrence(NamedTuple):
    row: int
    start: int
    strand: str
    mismatches: int
    codes: Bytes  # as the pattern reads them


def accepted_symbols(pattern: str, is_stem: bool, alphabet: Alphabet) -> Flags:
    """For each position, which of the 256 codes match."""
    tokens = _TOKEN.findall(pattern) if is_stem else list(map(re.escape, pattern))
    table = np.zeros((len(tokens), 256), bool)
    for row, token in zip(table, tokens, strict=True):
        row[: len(alphabet.symbols)] = [bool(re.fullmatch(token, s)) for s in alphabet.symbols]
    return table


def find_occurrences(
    accepted: Flags, sequences: list[Bytes], alphabet: Alphabet, mismatches: int, both_strands: bool
) -> Iterator[Occurrence]:
    length = len(accepted)
    for row, sequence in enumerate(sequences):
        if len(sequence) < length:
            continue
        found = []
        for strand in "+-"[: 1 + both_strands]:
            codes = sequence if strand == "+" else other_strand(sequence, alphabet)
            windows = np.lib.stride_tricks.sliding_window_view(codes, length)
            distances = length - accepted[np.arange(length), windows].sum(1)
            for at in np.flatnonzero(distances <= mismatches).tolist():
                start = at if strand == "+" else len(windows) - 1 - at
                found.append(Occurrence(row, start, strand, int(distances[at]), windows[at]))
        yield from sorted(found, key=lambda occurrence: occurrence[:3])
