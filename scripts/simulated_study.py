"""Writes a random genome, and peaks on it as MACS would. As a script, it makes those in data/.

The peaks lie in GC-rich islands. Half have an E-box near the summit, and a quarter a CCAAT box.
"""

import argparse
import gzip
import io
from pathlib import Path
from typing import IO

import numpy as np

from mces.arrays import Bytes, Ints

BASES = np.frombuffer(b"ACGT", np.uint8)
LINE = 50
ISLAND = 500
# The consensus, the fraction of peaks that hold it, and its spread around the summit.
SITES = ((b"AGCCAATCAGA", 0.25, 25), (b"GGTCACGTGACC", 0.5, 8))
MUTATION = 0.08


def write_study(
    genome: IO[bytes], peaks: IO[str], chromosomes: int, length: int, count: int
) -> None:
    """Each chromosome has `length` letters and `count` peaks."""
    rng = np.random.default_rng(1)
    for number in range(1, chromosomes + 1):
        letters = _random(rng, length, gc_content=0.42)
        islands = rng.choice(length // ISLAND, 3 * count, replace=False)
        letters.reshape(-1, ISLAND)[islands] = _random(rng, 3 * count * ISLAND, 0.6).reshape(
            -1, ISLAND
        )
        summits = np.sort(islands[:count]) * ISLAND + ISLAND // 2
        _plant(rng, letters, summits)
        lines = letters.reshape(-1, LINE)
        genome.write(b">chr%d\n" % number)
        genome.write(np.hstack([lines, np.full((len(lines), 1), ord("\n"), np.uint8)]).tobytes())
        for rank, summit in enumerate(summits.tolist(), 1):
            before, after = rng.integers(80, 220, 2)
            fold = 2 + rng.exponential(5)
            peaks.write(
                f"chr{number}\t{summit - before}\t{summit + after}\tpeak_{number}_{rank}\t"
                f"{10 * fold:.0f}\t.\t{fold:.2f}\t-1\t-1\t{before}\n"
            )


def _random(rng: np.random.Generator, length: int, gc_content: float) -> Bytes:
    strong = round(128 * gc_content)
    table = np.repeat(BASES, [128 - strong, strong, strong, 128 - strong])
    letters: Bytes = table[rng.integers(0, 256, length, np.uint8)]
    return letters


def _plant(rng: np.random.Generator, letters: Bytes, summits: Ints) -> None:
    for consensus, share, spread in SITES:
        for summit in summits[rng.random(len(summits)) < share]:
            site = np.searchsorted(BASES, np.frombuffer(consensus, np.uint8))
            site = np.where(rng.random(len(site)) < MUTATION, rng.integers(0, 4, len(site)), site)
            start = summit - len(site) // 2 + round(rng.normal(0, spread))
            letters[start : start + len(site)] = BASES[
                site if rng.random() < 0.5 else 3 - site[::-1]
            ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    genome = io.BytesIO()
    with (folder / "peaks.narrowPeak").open("w") as peaks:
        write_study(genome, peaks, 2, 300_000, 150)
    (folder / "genome.fa.gz").write_bytes(gzip.compress(genome.getvalue(), mtime=0))


if __name__ == "__main__":
    main()
