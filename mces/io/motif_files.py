"""Motif files for other programs."""

from collections.abc import Sequence

from mces.io.tables import scientific
from mces.motif import Motif
from mces.sequences import LETTERS


def meme_text(motifs: Sequence[Motif], background: Sequence[float], both_strands: bool) -> str:
    """MEME's minimal format. Its readers are strict about the order and spacing of these lines."""
    sections = [
        "MEME version 4",
        f"ALPHABET= {LETTERS}",
        f"strands: {'+ -' if both_strands else '+'}",
        "Background letter frequencies\n"
        + " ".join(
            f"{letter} {share:.6f}" for letter, share in zip(LETTERS, background, strict=True)
        ),
    ]
    for motif in motifs:
        lines = [
            f"MOTIF {motif.id} {motif.consensus}",
            f"letter-probability matrix: alength= 4 w= {motif.width} "
            f"nsites= {max(1, motif.test_sequences)} E= {scientific(motif.log10_evalue)}",
            *("".join(f" {probability:.6f}" for probability in row) for row in motif.matrix),
        ]
        sections.append("\n".join(lines))
    return "\n\n".join(sections) + "\n\n"
