"""Samples with planted motifs, as files and as a table on a small genome."""

import random
from dataclasses import dataclass
from pathlib import Path

from tests.support.helpers import mirror, random_dna, write_fasta
from tests.support.peak_helpers import wrapped

PLANTED = {"Ery": "AGATAAGGAC", "Mono": "TTGCGCAATC", "NK": "AGGTGTGAAT"}
LIBRARY = ",".join(
    [*(f"{name}_motif={word}" for name, word in PLANTED.items()), "twin=AGATAAGGA", "idle=CCATGACG"]
)


def with_sites(rng, word, count, fraction=0.4, length=200, letters="ACGT"):
    strings = [random_dna(rng, length, letters) for _ in range(count)]
    for number in range(int(count * fraction)):
        at, site = length // 2 + rng.randint(-30, 20), rng.choice([word, mirror(word)])
        strings[number] = strings[number][:at] + site + strings[number][at + len(site) :]
    return strings


@dataclass
class Cells:
    """The table has a label, a value and a count for each cell type, and Ery over Mono."""

    strings: dict[str, list[str]]
    files: list[Path]
    genome: Path
    rows: list[list[object]]  # with the header

    def table(self, path, rows=None):
        path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows or self.rows))
        return path


def make_cells(folder):
    rng = random.Random(5)
    strings = {name: with_sites(rng, word, 150) for name, word in PLANTED.items()}
    counts = [f"{name} reads" for name in PLANTED]
    rows, chromosome = [["chrom", "start", "end", "cell", *PLANTED, *counts, "log2FC"]], ""
    for name, own in strings.items():
        for string in own:
            values = [round(rng.gauss(3 + 2 * (name == other), 0.5), 2) for other in PLANTED]
            reads = [int(2**value * depth) for value, depth in zip(values, (1, 9, 3), strict=True)]
            place = "chr1", len(chromosome), len(chromosome) + len(string)
            rows.append([*place, name, *values, *reads, round(values[0] - values[1], 2)])
            chromosome += string + random_dna(rng, 100)
    (folder / "genome.fa").write_text(wrapped({"chr1": chromosome}))
    files = [write_fasta(folder / f"{name}.fa", own) for name, own in strings.items()]
    return Cells(strings, files, folder / "genome.fa", rows)


def leaders(frame):
    """Each sample's most enriched motif, if that is significant. The twin is Ery's too."""
    gains = frame[(frame.z > 0) & (frame.qvalue < 0.05)].drop_duplicates("sample")
    return dict(zip(gains["sample"], gains.motif.replace("twin", "Ery_motif"), strict=True))
