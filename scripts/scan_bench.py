"""Times `mces scan` on a chromosome beside yamtk scan, MOODS and lightmotif, reading included."""

import argparse
import importlib.util
import shutil
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import mces
from measuring import MCES, Command, Cost, measure, print_header, print_row

ONE_MATRIX = "CTCF"
SHORTEST = 8  # a shorter matrix has no word as rare as the threshold, and the tools then differ


def write_counts(motifs: Sequence[mces.Motif], path: Path) -> None:
    """JASPAR's format, which all four read."""
    with path.open("w") as file:
        for motif in motifs:
            print(f">{motif.id} {motif.name}", file=file)
            # yamtk wants the same sum at each position.
            counts = np.diff(np.rint(1000 * np.cumsum(motif.matrix, 1)), prepend=0).astype(int)
            for base, row in zip("ACGT", counts.T, strict=True):
                print(base, "[", *row, "]", file=file)


def commands(motifs: Path, genome: Path) -> dict[str, Command]:
    """Of the peers, those that are installed."""
    found: dict[str, Command] = {"mces": [*MCES, "scan", motifs, genome, "--threads", 1]}
    if shutil.which("yamtk"):
        found["yamtk scan"] = ["yamtk", "scan", "-m", motifs, "-s", genome, "-j", 1]
    for name in filter(importlib.util.find_spec, ("MOODS", "lightmotif")):
        script = Path(__file__).with_name("scan_peers.py")
        found[name] = [sys.executable, script, name.lower(), motifs, genome]
    return found


def compare(motifs: Sequence[mces.Motif], genome: Path, repeats: int, scratch: Path) -> None:
    write_counts(motifs, scratch / "motifs.jaspar")
    tools, output = commands(scratch / "motifs.jaspar", genome), scratch / "sites"
    costs: dict[str, list[Cost]] = {name: [] for name in tools}
    sites = {}
    for _ in range(repeats):
        for name, command in tools.items():
            costs[name].append(measure(command, output=output))
            with output.open("rb") as rows:
                sites[name] = sum(not row.startswith((b"#", b"motif\t")) for row in rows)
    seconds = {name: statistics.median(c.cpu_seconds for c in own) for name, own in costs.items()}
    for name, own in costs.items():
        ratio, megabytes = seconds[name] / seconds["mces"], max(cost.megabytes for cost in own)
        cells = f"{sites[name]:,}", f"{seconds[name]:.2f}", f"{ratio:.1f}×", f"{megabytes:.0f}"
        print_row(len(motifs), name, *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", type=Path, help="plain FASTA")
    parser.add_argument("library", type=Path, help=f"JASPAR's motifs, with {ONE_MATRIX}")
    parser.add_argument("--matrices", type=int, default=100, help="evenly spaced in the library")
    parser.add_argument("--repeats", type=int, default=5, help="for the one matrix")
    arguments = parser.parse_args()
    library = [motif for motif in mces.read_motifs(arguments.library) if motif.width >= SHORTEST]
    one = [motif for motif in library if motif.name == ONE_MATRIX][:1]
    print_header("Matrices", "Tool", "Sites", "CPU s", "Against mces", "MB")
    with tempfile.TemporaryDirectory() as scratch:
        compare(one, arguments.genome, arguments.repeats, Path(scratch))
        if count := min(arguments.matrices, len(library)):
            spaced = [library[number * len(library) // count] for number in range(count)]
            compare(spaced, arguments.genome, 1, Path(scratch))


if __name__ == "__main__":
    main()
