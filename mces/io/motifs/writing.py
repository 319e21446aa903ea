"""Motif files for other programs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mces.alphabets import Alphabet, letters_of
from mces.arrays import Floats
from mces.core.scores import ScoreDistribution
from mces.io.tables import scientific
from mces.motif import Motif

_HOMER_FLOOR = 0.001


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
    # MEME's RNA has no other strand.
    is_rna = not both_strands and any(motif.rna for motif in motifs)
    return meme_file(entries, background, both_strands, Alphabet.parse(letters_of(is_rna)))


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


def jaspar_text(motifs: Sequence[Motif]) -> str:
    """Counts, as if each sequence with a site had given one."""
    lines = []
    for motif in motifs:
        lines.append(f">{motif.id} {motif.consensus}")
        counts = np.array(motif.matrix).T * max(1, motif.test_sequences)
        for letter, row in zip("ACGT", counts, strict=True):
            lines.append(f"{letter} [{''.join(f' {count:9.2f}' for count in row)} ]")
    return "".join(f"{line}\n" for line in lines)


def homer_weights(matrix: Floats) -> Floats:
    """As HOMER scores: in nats, against 0.25, and with a floor under the probabilities."""
    return np.log(np.maximum(matrix, _HOMER_FLOOR) / 0.25)


def homer_text(motifs: Sequence[Motif], background: Sequence[float]) -> str:
    """Each threshold lets as much of the background pass, by HOMER's scores, as the motif's own."""
    frequencies = np.array(background)
    lines = []
    for motif in motifs:
        matrix = np.array(motif.matrix)
        rate = ScoreDistribution.of(np.log2(matrix / frequencies), frequencies).rate(
            motif.threshold
        )
        threshold = ScoreDistribution.of(homer_weights(matrix), frequencies).threshold(rate)
        log_pvalue = motif.log10_pvalue * math.log(10)
        lines.append(f">{motif.consensus}\t{motif.id}\t{threshold:.4f}\t{log_pvalue:.2f}")
        lines += ["\t".join(f"{probability:.6f}" for probability in row) for row in matrix]
    return "".join(f"{line}\n" for line in lines)
