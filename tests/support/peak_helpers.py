"""A small genome with peaks on it, and ways to damage a file."""

import random
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import strategies as st

from tests.support.helpers import MOTIFS, mirror, random_dna

SIZES = {"chr1": 150_000, "chr2": 100_000, "chrM": 3000}


@dataclass
class Study:
    """Peaks are 300 bp wide and lie in GC-rich stretches. The stronger ones have a site."""

    chromosomes: dict[str, str]
    summits: list[tuple[str, int]]
    genome: Path
    peaks: Path

    def window(self, number, size=100):
        name, summit = self.summits[number]
        return self.chromosomes[name][summit - size // 2 :][:size]


def make_study(folder):
    rng = random.Random(3)
    letters = {
        name: list(
            "".join(
                random_dna(rng, 500, rng.choice(["AACGTT", "ACGT", "ACCGGT"]))
                for _ in range(size // 500)
            )
        )
        for name, size in SIZES.items()
    }
    summits = [(n, at) for n in ("chr1", "chr2") for at in range(1000, SIZES[n] - 1000, 1500)]
    rows = []
    for number, (name, summit) in enumerate(summits):
        letters[name][summit - 80 : summit + 80] = random_dna(rng, 160, "AACCCGGGTT")
        is_strong = number % 3 > 0
        if is_strong:
            start = summit - 6 + rng.randint(-8, 8)
            letters[name][start : start + 12] = rng.choice([MOTIFS[0], mirror(MOTIFS[0])])
        signal = 10 * is_strong + round(rng.random(), 3)
        cells = name, summit - 90, summit + 210, f"peak_{number}", 100, ".", signal, 5, 4, 90
        rows.append("\t".join(map(str, cells)) + "\n")
    chromosomes = {name: "".join(own) for name, own in letters.items()}
    (folder / "peaks.narrowPeak").write_text("".join(rows))
    (folder / "genome.fa").write_text(wrapped(chromosomes))
    return Study(chromosomes, summits, folder / "genome.fa", folder / "peaks.narrowPeak")


def wrapped(chromosomes, width=60):
    return "".join(
        f">{name} more words\n"
        + "".join(f"{s[at : at + width]}\n" for at in range(0, len(s), width))
        for name, s in chromosomes.items()
    )


def program(*names):
    """The path of the first of these that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not on PATH")


_SPLINTERS = [
    *(bytes([byte]) for byte in b"\t\n ,;\"'#>:-.e0\0\xff[]="),
    b"9" * 25,
    b"nan",
    b"\xc2\xb2",
]


@st.composite
def damaged(draw, samples):
    """One of the samples with a few pieces cut out, put in or overwritten."""
    content = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 5))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.sampled_from([0, 1, 1, 4, 30, len(content)]))
        piece = draw(st.sampled_from(_SPLINTERS) | st.binary(max_size=4))
        content = content[:start] + piece + content[end:]
    return content
