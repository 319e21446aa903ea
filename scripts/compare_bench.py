"""Measures `mces compare`: its answers on real samples, its cost beside peers, and its scaling."""

import argparse
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mces.alphabets import Alphabet
from mces.core.matrices import UNIFORM
from mces.io.motifs.stored import StoredMotif
from mces.io.motifs.writing import MemeEntry, meme_file
from mces.known.library import require_library
from measuring import MCES, Cost, measure, print_header, print_row

# The names that each sample's factor has in JASPAR. Model-labelled, from the literature.
BLOOD = {
    "Ery": "GATA1",
    "Mono": "CEBPA",
    "CLP": "EBF1",
    "pDC": "TCF4",
    "NK": "EOMES|TBX21",
    "CD4": "ETS1|TCF7",
}
EP300 = {
    "EP300.GM12878": "SPI1|SPIB|IRF4",
    "EP300.H1-hESC": "POU5F1::SOX2",
    "EP300.HeLa-S3": "FOS::JUN",
    "EP300.HepG2": "HNF4A",
    "EP300.K562": "GATA1|GATA2",
}
SAMPLES, WIDTH = 16, 200
Motifs = list[StoredMotif]
Answer = tuple[pd.DataFrame, Cost]


def compare(scratch: Path, genome: Path, *arguments: Any) -> Answer:
    """The default run, with its page."""
    out = scratch / "mces"
    cost = measure([*MCES, "compare", *arguments, "--genome", genome, "-o", out, "--force"])
    return pd.read_csv(out / "compare.tsv", sep="\t"), cost


def group_rank(table: pd.DataFrame, sample: str, names: str, sign: int = 1) -> int:
    """Among the sample's groups, by z: that of the first with a motif of such a name."""
    wanted = set(table.group[table.name.str.fullmatch(names, flags=re.IGNORECASE)])
    own = table[table["sample"] == sample].sort_values("z", ascending=sign < 0, kind="stable")
    return next((n for n, group in enumerate(own.group.unique(), 1) if group in wanted), 0)


def blood_ranks(table: pd.DataFrame) -> dict[str, int]:
    samples = set(table["sample"])
    return {own: group_rank(table, own, names) for own, names in BLOOD.items() if own in samples}


def blood_inputs(regions: Path) -> dict[str, list[Any]]:
    blood = regions / "blood_atac"
    return {
        "16 files": sorted((blood / "peaks").iterdir()),
        "16 numeric columns": [blood / "log2_signal.tsv.gz", "--by", "2..17"],
        "5 labels": [blood / "clusters.tsv", "--by", "cluster"],
    }


def encode_ranks(table: pd.DataFrame) -> dict[str, int]:
    """A factor's matrix has the name that its files start with."""
    names = {own: EP300.get(own, own.split(".")[0]) for own in sorted(set(table["sample"]))}
    return {own: group_rank(table, own, wanted) for own, wanted in names.items()}


def _print_blood(title: str, table: pd.DataFrame, cost: Cost) -> None:
    ranks = blood_ranks(table)
    figures = f"{cost.cpu_seconds:.0f}", f"{cost.megabytes:,.0f}"
    print_row(title, *(ranks.get(own, "") for own in BLOOD), *figures)


def real_samples(regions: Path, genome: Path, scratch: Path, peers: list[str]) -> None:
    print_header("Blood ATAC-seq, as", *BLOOD, "CPU s", "MB")
    for title, arguments in blood_inputs(regions).items():
        table, cost = compare(scratch, genome, *arguments, "--threads", 1)
        _print_blood(title, table, cost)
    labels = regions / "blood_atac/clusters.tsv"
    for name in filter(shutil.which, peers):
        run, step = PEERS[name]
        motifs = _library(step, scratch / "jaspar.meme")
        known = "--known", scratch / "jaspar.meme"
        table, cost = compare(scratch, genome, labels, "--by", "cluster", "--threads", 1, *known)
        title = f"5 labels, {len(motifs):,} matrices"
        if step > 1:
            _print_blood(title, table, cost)
        scores, cost = run(labels, genome, motifs, scratch)
        groups = table.drop_duplicates("motif")[["motif", "name", "group"]]
        _print_blood(f"{title}, `{name}`", scores.merge(groups), cost)

    table, _ = compare(scratch, genome, regions / "blood_atac/Ery_vs_Mono.bed", "--by", 5)
    high, low = (group_rank(table, "column 5", *end) for end in (("GATA1", 1), ("CEBPA", -1)))
    print(
        f"\nEry over Mono: GATA1's group is number {high} from the top, CEBPA's {low} from below."
    )

    table, cost = compare(scratch, genome, *sorted(regions.glob("encode/*.gz")), "--threads", 1)
    ranks = encode_ranks(table)
    print(f"\nENCODE: {len(ranks)} files in {cost.cpu_seconds:.0f} CPU s\n")
    print_header("Rank of the factor's group", "Files", "Those that it does not lead")
    for low, high in ((1, 1), (2, 2), (3, 5), (6, 1000)):
        files = [own for own, rank in ranks.items() if low <= rank <= high]
        leaders = table[table.z > 0].drop_duplicates("sample").set_index("sample").name
        others = ", ".join(f"{own} ({leaders[own]})" for own in files if low > 1)
        print_row(low if low == high else f"{low} to {high}", len(files), others)


def _library(step: int, path: Path) -> Motifs:
    """Every `step`th of JASPAR's vertebrate matrices, and the blood cells' own factors."""
    motifs = [
        motif
        for number, motif in enumerate(require_library(None, "vertebrates").motifs)
        if number % step == 0 or re.fullmatch("|".join(BLOOD.values()), motif.name, re.IGNORECASE)
    ]
    entries = [MemeEntry(motif.id, motif.name, motif.matrix, 1000, None) for motif in motifs]
    path.write_text(meme_file(entries, UNIFORM.tolist(), True, Alphabet.parse("dna")))
    return motifs


def _maelstrom(labels: Path, genome: Path, motifs: Motifs, scratch: Path) -> Answer:
    with (scratch / "jaspar.pfm").open("w") as file:
        for motif in motifs:
            np.savetxt(file, motif.matrix, "%.4f", "\t", header=f">{motif.id}", comments="")
    factors = "".join(f"{motif.id}\t{motif.name}\tJASPAR\tY\n" for motif in motifs)
    (scratch / "jaspar.motif2factors.txt").write_text(
        f"Motif\tFactor\tEvidence\tCurated\n{factors}"
    )
    # It writes beside the genome, and in the home folder.
    (scratch / "genome").mkdir()
    copy = shutil.copy(genome, scratch / "genome/genome.fa")
    homes = [f"{name}={scratch}" for name in ("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME")]
    options = "-p", scratch / "jaspar.pfm", "-N", 1
    cost = measure(["env", *homes, "gimme", "maelstrom", labels, copy, scratch / "gimme", *options])
    found = pd.read_csv(scratch / "gimme/final.out.txt", sep="\t", index_col=0)
    z = found.filter(like="z-score ").rename(columns=lambda own: own.removeprefix("z-score "))
    return z.rename_axis("motif").reset_index().melt("motif", None, "sample", "z"), cost


def _yamtk(labels: Path, genome: Path, _: Motifs, scratch: Path) -> Answer:
    """Each sample against the others."""
    from pyfaidx import Fasta

    table, bases = pd.read_csv(labels, sep="\t"), Fasta(genome, indexname=scratch / "genome.fai")
    places = table["loc"].str.split("[:-]", regex=True)
    records = pd.Series([f">{a}\n{bases[name][int(a) : int(b)]}\n" for name, a, b in places])
    parts, costs = [], []
    for sample in table.cluster.unique():
        (scratch / "own.fa").write_text("".join(records[table.cluster == sample]))
        (scratch / "others.fa").write_text("".join(records[table.cluster != sample]))
        command = [
            "yamtk",
            "enr",
            "-i",
            "own.fa",
            "-n",
            "others.fa",
            "-m",
            "jaspar.meme",
            "-q",
            "1",
        ]
        costs.append(measure(command, scratch, scratch / "enr.tsv"))
        ids = pd.read_csv(scratch / "enr.tsv", sep="\t", skiprows=2)["##motif"].str.split().str[0]
        parts.append(pd.DataFrame({"motif": ids, "sample": sample, "z": -np.arange(len(ids))}))
    seconds, cpu_seconds, megabytes = zip(*costs, strict=True)
    return pd.concat(parts), Cost(sum(seconds), sum(cpu_seconds), max(megabytes))


# maelstrom needs many minutes for the whole library, so it gets a part.
PEERS = {"yamtk": (_yamtk, 1), "gimme": (_maelstrom, 25)}


def _simulated(count: int, scratch: Path) -> Iterator[tuple[str, list[Any]]]:
    """On a random genome, which is written too. A region lies in two files on average."""
    rng = np.random.default_rng(count)
    bases = np.frombuffer(b"ACGT", np.uint8)[rng.integers(4, size=count * 300, dtype=np.uint8)]
    (scratch / "random.fa").write_bytes(b">chr1\n%b\n" % bases.tobytes())
    starts = 300 * np.arange(count)
    table = pd.DataFrame({"chrom": "chr1", "start": starts, "end": starts + WIDTH})
    values = pd.DataFrame(rng.normal(size=(count, SAMPLES)).round(2)).add_prefix("sample_")
    table.join(values).to_csv(scratch / "table.tsv", sep="\t", index=False)
    yield "numeric columns", [scratch / "table.tsv", "--by", ",".join(values)]
    starts = 300 * rng.integers(count // 2, size=count) + rng.integers(100, size=count)
    table = table.assign(start=starts, end=starts + WIDTH)
    for name in range(SAMPLES):
        table[name::SAMPLES].to_csv(scratch / f"{name}.bed", sep="\t", index=False, header=False)
    yield "overlapping files", [scratch / f"{name}.bed" for name in range(SAMPLES)]


def scale(counts: list[int], scratch: Path) -> None:
    print_header("Regions", f"{SAMPLES} samples, as", "Seconds", "CPU s", "Largest process, MB")
    for count in counts:
        for title, arguments in _simulated(count, scratch):
            _, cost = compare(scratch, scratch / "random.fa", *arguments, "--taxon", "vertebrates")
            print_row(f"{count:,}", title, *(f"{own:,.0f}" for own in cost))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=Path, help="the folder with blood_atac/ and encode/")
    parser.add_argument("--genome", type=Path, help="hg19's chr20, for those")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS), help="on PATH")
    parser.add_argument("--scale", type=int, nargs="*", default=[25_000, 100_000], metavar="N")
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.regions and arguments.genome:
            genome = arguments.genome.absolute()
            real_samples(arguments.regions, genome, Path(scratch), arguments.peers)
            print()
        if arguments.scale:
            os.environ["MCES_CACHE"] = f"{scratch}/cache"
            scale(arguments.scale, Path(scratch))


if __name__ == "__main__":
    main()
