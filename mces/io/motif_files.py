"""Motif files for other programs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats
from mces.exact.alphabets import Alphabet
from mces.io.tables import scientific
from mces.motif import Motif


class MemeEntry(NamedTuple):
    id: str
    name: str
    matrix: Floats
    sites: int
    log10_evalue: float | None


def meme_text(motifs: Sequence[Motif], background: Sequence[float], both_strands: bool) -> str:
    entries = [
        MemeEntry(m.id, m.consensus, np.array(m.matrix), m.test_sequences, m.log10_evalue)
        for m in motifs
    ]
    return meme_file(entries, background, both_strands, Alphabet.parse("dna"))


def meme_file(
    entries: Sequence[MemeEntry],
    background: Sequence[float],
    both_strands: bool,
    alphabet: Alphabet,
) -> str:
    """MEME's minimal format. Its readers are strict about the order and spacing of these lines."""
    order = np.argsort(list(alphabet.symbols)).tolist()
    letters = "".join(sorted(alphabet.symbols))
    own_alphabet = "\n".join(['ALPHABET "custom"', *letters, "END ALPHABET"])
    frequencies = " ".join(f"{alphabet.symbols[code]} {background[code]:.6f}" for code in order)
    sections = [
        "MEME version 4",
        f"ALPHABET= {letters}" if alphabet.name else own_alphabet,
        *[f"strands: {'+ -' if both_strands else '+'}"] * (alphabet.name in ("dna", "rna")),
        f"Background letter frequencies\n{frequencies}",
    ]
    for entry in entries:
        evalue = 0 if entry.log10_evalue is None else scientific(entry.log10_evalue)
        lines = [
            f"MOTIF {entry.id} {entry.name}",
            f"letter-probability matrix: alength= {len(letters)} w= {len(entry.matrix)} "
            f"nsites= {max(1, entry.sites)} E= {evalue}",
            *("".join(f" {probability:.6f}" for probability in row[order]) for row in entry.matrix),
        ]
        sections.append("\n".join(lines))
    return "\n\n".join(sections) + "\n\n"
