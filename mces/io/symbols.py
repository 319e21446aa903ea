"""Reads a small set of sequences in any alphabet, whole."""

import logging
import os
import string
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mces import kernels
from mces.core.sequences import SEPARATOR
from mces.errors import InputError
from mces.io.fasta import DNA_CODES, Letters
from mces.io.sources import Input, file_or_parts

log = logging.getLogger("mces")

MOST_LETTERS = 2_000_000
MOST_SEQUENCES = 5000
_USUAL = string.ascii_letters + "*-."


@dataclass(frozen=True)
class Records:
    source: str
    names: list[str]
    strings: list[str]


def read_records(given: Input, symbols: str) -> Records:
    """`symbols` are those that may occur besides Latin letters, `*`, `-` and `.`."""
    if isinstance(given, str | os.PathLike):
        source, pairs = os.fspath(given), _from_file(os.fspath(given), symbols)
    elif isinstance(given, Iterable):
        source, pairs = "the strings", _from_strings(given, symbols)
    else:
        raise InputError(f"the sequences must be a path or a list of strings, not {given!r}")
    records, letters = Records(source, [], []), 0
    for name, sequence in pairs:
        records.names.append(name)
        records.strings.append(sequence)
        letters += len(sequence)
        if letters > MOST_LETTERS or len(records.names) > MOST_SEQUENCES:
            raise InputError(
                f"{source}: exact search takes up to {MOST_SEQUENCES:,} sequences and "
                f"{MOST_LETTERS:,} letters; `mces run` finds motifs in larger sets"
            )
    if not letters:
        raise InputError(f"{source}: there are no sequences in it")
    return records


def _why_invalid(letter: str) -> str:
    return f"{letter!r} is no letter of a sequence; give other symbols with --alphabet"


def _from_file(path: str, symbols: str) -> Iterator[tuple[str, str]]:
    codes = np.where(DNA_CODES == kernels.SKIPPED, DNA_CODES, kernels.INVALID).astype(np.uint8)
    allowed = list((_USUAL + symbols).encode())
    codes[allowed] = allowed
    file = file_or_parts(path)
    for batch in file.batches(Letters(codes, _why_invalid)):
        strings = batch.text.tobytes().decode(errors="replace").split(chr(SEPARATOR))
        yield from zip(map(bytes.decode, batch.names), strings, strict=False)
    for warning in file.seen.warnings(path):
        log.warning("mces: warning: %s", warning)


def _from_strings(strings: Iterable[str], symbols: str) -> Iterator[tuple[str, str]]:
    for number, given in enumerate(strings, 1):
        place = f"the strings, number {number}"
        if not isinstance(given, str):
            raise InputError(f"{place}: expected str, not {type(given).__name__}")
        sequence = "".join(given.split())
        if invalid := set(sequence) - set(_USUAL + symbols):
            raise InputError(f"{place}: {_why_invalid(min(invalid))}")
        yield "", sequence
