"""The typed face of the C++ inner loops. Each .cpp file opens with a worked example."""

from typing import NamedTuple

import numpy as np

from mces import _native
from mces.arrays import Bytes, Floats, Ints, Words
from mces.kernels.simd import follow_environment

SKIPPED = 254
INVALID = 255

follow_environment()


class Hits(NamedTuple):
    """Windows in order of position. Strand 1 is the reverse complement."""

    sequences: Ints
    positions: Ints
    strands: Bytes
    scores: Floats

    def take(self, rows: Ints | slice) -> "Hits":
        return Hits(
            self.sequences[rows], self.positions[rows], self.strands[rows], self.scores[rows]
        )


def parse_fasta(records: bytes, table: Bytes, separator: int) -> tuple[Bytes, bytes, int]:
    """The text, the names with a space after each, and the first invalid byte's offset or -1."""
    return _native.parse_fasta(np.frombuffer(records, np.uint8), table, separator)


def join_pieces(text: Bytes, firsts: Ints, lengths: Ints) -> Bytes:
    """The pieces end to end, with a separator after each."""
    return _native.join_pieces(text, firsts, lengths)


def hash_sequences(text: Bytes, starts: Ints, seed: int, both: bool) -> Words:
    return _native.hash_sequences(text, starts, seed, both)


def repeated_letters(text: Bytes, starts: Ints, both: bool) -> Ints:
    """How many letters of each sequence lie in long words that an earlier sequence holds."""
    return _native.repeated_letters(text, starts, both)


def shuffle_sequences(text: Bytes, starts: Ints, seeds: Words) -> Bytes:
    return _native.shuffle_sequences(text, starts, seeds)


def frequent_words(
    text: Bytes, suffixes: Ints, lcp: Ints, min_length: int, slacks: Ints, both: bool
) -> tuple[Words, Bytes, Ints]:
    """Words, lengths and counts of what more sequences hold than its length's slack.

    It overwrites `lcp`.
    """
    return _native.frequent_words(text, suffixes, lcp, min_length, slacks, both)


def count_words(texts: list[Bytes], words: Words, lengths: Bytes, both: bool) -> Ints:
    """How many sequences hold each word, a row a text. With both strands, none may be mirrors."""
    return _native.count_words(texts, words, lengths, both).reshape(len(texts), len(words))


def find_overlaps(words: Words, lengths: Bytes, both: bool) -> tuple[Ints, Ints, Ints]:
    """Square tables of each pair's longest overlap, its offset, and whether it is flipped."""
    length, offset, flip = (
        table.reshape(len(words), len(words)).astype(np.int16)
        for table in _native.find_overlaps(words, lengths, both)
    )
    return length, offset, flip


def find_hits(text: Bytes, starts: Ints, weights: Floats, threshold: float, both: bool) -> Hits:
    """Every window without N that scores at least `threshold`, in the sequences at `starts`."""
    return Hits(*_native.find_hits(text, starts, weights, threshold, both))


def count_columns(text: Bytes, hits: Hits, weights: Floats, width: int, flank: int = 0) -> Floats:
    """The weighted letter counts of the hits, a row for each column of window and flanks."""
    counts = _native.count_columns(text, hits.positions, hits.strands, weights, width, flank)
    return counts.reshape(-1, 4)


def mask_tandem_repeats(text: Bytes) -> Bytes:
    """A copy with N for each stretch of a dozen bases or so that repeats a unit of up to 4."""
    return _native.mask_tandem_repeats(text)


def count_bases(text: Bytes, starts: Ints) -> Ints:
    """A row for each sequence, with its numbers of A, C, G and T."""
    return _native.count_bases(text, starts).reshape(-1, 4)


def count_triplets(text: Bytes, starts: Ints, groups: Bytes, group_count: int) -> Ints:
    """A 4 x 4 x 4 table of trinucleotides for each group of sequences."""
    return _native.count_triplets(text, starts, groups, group_count).reshape(-1, 4, 4, 4)


def score_chains(text: Bytes, positions: Ints, groups: Bytes, chains: Floats, width: int) -> Floats:
    """Each window's score under the Markov chain in row `groups[i]` of `chains`."""
    return _native.score_chains(text, positions, groups, chains, width)
