"""An instance of (l, d) search, as the kernels take it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mces.alphabets import Alphabet
from mces.arrays import Bytes, Ints
from mces.errors import InputError, OptionError
from mces.exact.question import Question
from mces.io.symbols import Records
from mces.kernels.exact import NO_SYMBOL, PADDING


@dataclass(frozen=True)
class Problem:
    text: Bytes  # the sequences, then their reverse complements if both strands count
    windows: Ints  # positions of each sequence's distinct l-mers, those of the given strand first
    row_starts: Ints  # where each sequence's windows begin; the shortest sequence is first
    anchors: Ints  # the windows, by index, of each sequence that takes a turn as S₁
    length: int
    mismatches: int
    quorum: int
    alphabet: Alphabet
    both_strands: bool

    @property
    def symbols(self) -> int:
        return len(self.alphabet.symbols)


def choose_alphabet(records: Records, question: Question) -> Alphabet:
    if question.alphabet is not None:
        return Alphabet.parse(question.alphabet)
    return Alphabet.detect(Counter("".join(records.strings).upper()))


def encode(records: Records, alphabet: Alphabet, mask_lower_case: bool = False) -> list[Bytes]:
    """Each sequence's symbols. Any other letter is unknown."""
    points = np.frombuffer("".join(records.strings).encode("utf-32-le"), "<u4")
    letters, places = np.unique(points, return_inverse=True)
    codes = alphabet.codes()
    text = np.array([codes.get(chr(point), NO_SYMBOL) for point in letters], np.uint8)[places]
    foreign = [
        chr(point) for point in letters if chr(point) not in codes and chr(point) not in "NXnx-.*"
    ]
    if np.isin(points, [ord(letter) for letter in foreign]).mean() > 0.25:
        raise InputError(
            f"{records.source}: many of its letters ({''.join(foreign[:10])}) are not in the "
            f"alphabet {alphabet.name or alphabet.symbols!r}; give the right one with --alphabet"
        )
    if mask_lower_case:
        text[np.array([chr(point).islower() for point in letters])[places]] = NO_SYMBOL
    return np.split(text, np.cumsum([len(string) for string in records.strings[:-1]], dtype=int))


def check_quorum(records: Records, question: Question) -> int:
    count, length = len(records.strings), question.length
    quorum = question.least_sequences(count)
    if quorum > count:
        raise OptionError(
            f"--quorum {quorum} is more than the {count} sequences of {records.source}"
        )
    short = [row for row, string in enumerate(records.strings) if len(string) < length]
    if count - len(short) < quorum:
        row, left = short[0], count - len(short)
        longest = sorted(map(len, records.strings), reverse=True)[quorum - 1]
        remedies = [f"--quorum {left}"] * (left > 0) + [f"-l {longest}"] * (longest > 0)
        raise InputError(
            f"{records.source}, sequence {row + 1} ({records.names[row] or 'unnamed'}): it has "
            f"{len(records.strings[row])} letters, fewer than l = {length}, and only {left} of the "
            f"{count} sequences are long enough for a quorum of {quorum}; "
            f"try {' or '.join(remedies) or 'other sequences'}"
        )
    return quorum


def other_strand(sequence: Bytes, alphabet: Alphabet) -> Bytes:
    table = np.full(256, NO_SYMBOL, np.uint8)
    table[: len(alphabet.symbols)] = alphabet.complements()
    return table[sequence[::-1]]


def pose(sequences: list[Bytes], alphabet: Alphabet, question: Question, quorum: int) -> Problem:
    length, both_strands = question.length, question.strand == "both"
    sequences = sorted(sequences, key=len)
    parts = sequences + [other_strand(own, alphabet) for own in sequences if both_strands]
    starts = np.cumsum([0, *map(len, parts)])
    text = np.concatenate([*parts, np.full(2 * PADDING, NO_SYMBOL, np.uint8)])
    lmers = np.lib.stride_tricks.sliding_window_view(text, length)
    rows = []
    for row in range(len(sequences)):
        strands = range(row, len(parts), len(sequences))
        windows = np.concatenate(
            [np.arange(starts[i], starts[i + 1] - length + 1) for i in strands]
        )
        windows = windows[(lmers[windows] == NO_SYMBOL).sum(1) <= question.mismatches]
        _, firsts = np.unique(lmers[windows].view(f"V{length}").ravel(), return_index=True)
        rows.append(windows[np.sort(firsts)])
    every = np.concatenate(rows).astype(np.int32)
    row_starts = np.cumsum([0, *map(len, rows)])
    # A motif's first sequence is among the first t - q + 1. If its site there is on the other
    # strand, its reverse complement is found instead.
    anchors = np.flatnonzero(every[: row_starts[len(rows) - quorum + 1]] < starts[len(rows)])
    return Problem(
        text,
        every,
        row_starts,
        anchors,
        length,
        question.mismatches,
        quorum,
        alphabet,
        both_strands,
    )
