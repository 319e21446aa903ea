"""Compares `mces pairs` with SpaMo: on real and planted spacings, and where there is none."""

import argparse
import csv
import gzip
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1]))  # for the tests' simulations

import mces
from measuring import MCES, Command, measure, print_header, print_row
from tests.support.helpers import mirror, write_fasta
from tests.support.pair_helpers import WORDS, Planting, find_pairs, word_motifs
from tests.support.pair_nulls import MOTIFS, NULLS

HALVES = {"h1_POU5F1": "WTTGT,ATGCWAA", "hela_REST": "CAGCACC,GGACAG"}
LEVEL = 0.05
# SpaMo drops a first site that is nearer to an end than its margin, and looks no further.
MARGIN = 0.3  # of the sequences' length


def write_meme(motifs: Sequence[mces.Motif], path: Path) -> Path:
    entries = (
        f"MOTIF {m.id}\nletter-probability matrix: alength= 4 w= {m.width} nsites= 100 E= 0\n"
        + "".join(" ".join(f"{p:.6f}" for p in row) + "\n" for row in m.matrix)
        for m in motifs
    )
    path.write_text("\n".join(["MEME version 4\n\nALPHABET= ACGT\n\nstrands: + -\n", *entries]))
    return path


def spamo_command(length: int, fasta: Path, first: Path, partners: Path) -> Command:
    margin = round(MARGIN * length)
    options = "-text", "-verbosity", 1, "-margin", margin, "-range", margin
    return ["spamo", *options, "-oc", fasta.with_name("spamo"), fasta, first, partners]


def spamo_rows(fasta: Path) -> list[tuple[str, str]]:
    """The significant partners and gaps, best first."""
    with (fasta.with_name("spamo") / "spamo.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["gap"]]
    return [(row["sec_id"], row["gap"]) for row in rows if float(row["E-value"]) <= LEVEL]


def summary(rows: list[tuple[str, str]], names: dict[str, str]) -> str:
    if names and rows:
        return f"{names[rows[0][0]]} first, of {len(dict(rows))} partners"
    return ", ".join(dict.fromkeys(gap for _, gap in rows)) or "none"


def compare(
    label: str, strings: list[str], own: mces.Motif, partners: Sequence[mces.Motif], scratch: Path
) -> None:
    fasta, table = write_fasta(scratch / "set.fa", strings), scratch / "pairs.tsv"
    first, others = write_meme([own], scratch / "a.meme"), write_meme(partners, scratch / "b.meme")
    names = {motif.id: motif.name for motif in partners} if len(partners) > 1 else {}
    cost = measure([*MCES, "pairs", first, fasta, "--known", others, "--threads", 1], output=table)
    with table.open() as file:
        rows = [(row["second"], row["gap"]) for row in csv.DictReader(file, delimiter="\t")]
    cells = [summary(rows, names), f"{cost.cpu_seconds:.1f}"]
    if shutil.which("spamo"):
        cost = measure(spamo_command(len(strings[0]), fasta, first, others))
        cells += [summary(spamo_rows(fasta), names), f"{cost.cpu_seconds:.1f}"]
    print_row(label, *cells)


def find_spacings(reference: Path, library: Sequence[mces.Motif], scratch: Path) -> None:
    print_header("Set", "mces: gaps", "CPU s", "SpaMo: gaps", "CPU s")
    for name, words in HALVES.items():
        with gzip.open(reference / f"pairs/{name}.fa.gz", "rt") as file:
            strings = [line.strip().upper() for line in file if line[0] != ">"]
        left, right = mces.read_motifs(words)
        compare(f"{name}, `{words}`", strings, left, [right], scratch)
        compare(f"{name}, `{right.id}` with JASPAR", strings, right, library, scratch)
    planting = Planting(1, 5000)
    planting.plant(WORDS["a"] + "N" * 7 + mirror(WORDS["b"]), np.arange(100), spread=10)
    for word in WORDS.values():
        planting.plant(word, planting.some(0.3), spread=10)
    a, b, _ = word_motifs()
    compare("Gap 7 in 2% of 5,000", planting.strings(), a, [b], scratch)


def reports(strings: list[str], motifs: Sequence[mces.Motif], scratch: Path) -> list[bool]:
    """Whether each tool reports a pair. SpaMo tries only those of the first motif."""
    found = [bool(find_pairs(strings, motifs))]
    if shutil.which("spamo"):
        fasta = write_fasta(scratch / "set.fa", strings)
        files = write_meme(motifs[:1], scratch / "a.meme"), write_meme(motifs, scratch / "b.meme")
        command = spamo_command(len(strings[0]), fasta, *files)
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        found.append(bool(spamo_rows(fasta)))
    return found


def count_errors(
    runs: int, genome: Path | None, library: Sequence[mces.Motif], scratch: Path
) -> None:
    print_header(f"Runs of {runs} that report a pair", "mces", "SpaMo")
    for simulate in NULLS:
        found = [reports(simulate(seed), MOTIFS, scratch) for seed in range(runs)]
        print_row(simulate.__name__.replace("_", " "), *np.sum(found, axis=0))
    if genome:
        bases, rng = "".join(genome.read_text().splitlines()[1:]).upper(), random.Random(1)
        found = []
        for _ in range(runs):
            windows = [bases[i : i + 100] for i in rng.sample(range(len(bases) - 100), 20_000)]
            found.append(reports(windows, rng.sample(library, 10), scratch))
        print_row("20,000 random windows, ten random matrices", *np.sum(found, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path, help="with pairs/ and chipseq/jaspar2024.meme.gz")
    parser.add_argument("--genome", type=Path, help="plain FASTA of one chromosome")
    parser.add_argument("--runs", type=int, default=20, help="of each kind without a spacing")
    arguments = parser.parse_args()
    library = mces.read_motifs(arguments.reference / "chipseq/jaspar2024.meme.gz", pvalue=5e-4)
    with tempfile.TemporaryDirectory() as scratch:
        find_spacings(arguments.reference, library, Path(scratch))
        if arguments.runs:
            print()
            count_errors(arguments.runs, arguments.genome, library, Path(scratch))


if __name__ == "__main__":
    main()
