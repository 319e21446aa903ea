"""Measures `mces enrich`: the factor's rank, the time beside yamtk's, and the scale."""

import argparse
import csv
import gzip
import shutil
import statistics
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from enrich_nulls import Kind
from mces.arrays import Floats
from mces.known.grouping import Shapes
from mces.known.library import require_library
from measuring import MCES, Command, measure, print_header, print_row
from peak_sets import PeakSet, load_sets, write_fasta

SAME, INSIDE, LOOKED_AT = 0.75, 0.85, 5
SETS = "test.fa", "control.fa"


def commands(library: Path) -> dict[str, Command]:
    ours: Command = [
        *MCES,
        "enrich",
        *SETS,
        "--known",
        library,
        "-o",
        "out",
        "--force",
        "--threads",
        1,
    ]
    tools: dict[str, Command] = {"mces enrich": [*ours, "--no-report"]}
    if shutil.which("yamtk"):
        tools["yamtk enr"] = ["yamtk", "enr", "-i", SETS[0], "-n", SETS[1], "-m", library]
    return tools


def listed_ids(tool: str, scratch: Path) -> list[str]:
    file = scratch / ("out/enriched.tsv" if tool == "mces enrich" else "printed")
    return [row[0] for row in csv.reader(file.read_text().splitlines(), delimiter="\t") if row]


def factor_rank(ranked: Iterable[Floats], known: list[Floats]) -> int:
    """From 1, among the first five matrices that resemble no earlier one; else 0."""
    kept: list[Floats] = []
    for matrix in ranked:
        if kept and Shapes(kept, True).similarities(matrix).max() >= SAME:
            continue
        kept.append(matrix)
        if any(_is_or_holds(matrix, own) for own in known):
            return len(kept)
        if len(kept) == LOOKED_AT:
            break
    return 0


def _is_or_holds(matrix: Floats, known: Floats) -> bool:
    parts = [matrix[first : first + len(known)] for first in range(len(matrix) - len(known) + 1)]
    whole, *inner = Shapes([matrix, *parts], True).similarities(known)
    return bool(whole >= SAME or max(inner, default=0) >= INSIDE)


def score(sets: list[PeakSet], tools: dict[str, Command], library: Path, scratch: Path) -> None:
    matrices = {motif.id: motif.matrix for motif in require_library(library).motifs}
    print_header("Tool", "Sets", "first", "top 5", "Not first")
    for tool, command in tools.items():
        ranks = {}
        for peaks in sets:
            _write(peaks.test, peaks.control, scratch)
            measure(command, scratch, scratch / "printed")
            ranked = (matrices[name] for name in listed_ids(tool, scratch) if name in matrices)
            ranks[peaks.name] = factor_rank(ranked, peaks.known)
        missed = [name for name, rank in ranks.items() if rank != 1]
        among_five = sum(map(bool, ranks.values()))
        print_row(tool, len(sets), len(sets) - len(missed), among_five, ", ".join(missed))


def race(peaks: PeakSet, tools: dict[str, Command], repeats: int, scratch: Path) -> None:
    _write(peaks.test[:4000], peaks.control[:4000], scratch)
    rounds = [[measure(own, scratch).cpu_seconds for own in tools.values()] for _ in range(repeats)]
    times = [statistics.median(own) for own in zip(*rounds, strict=True)]
    print_header("Tool", "CPU s", "Times that of mces")
    for tool, seconds in zip(tools, times, strict=True):
        print_row(tool, f"{seconds:.1f}", f"{seconds / times[0]:.1f}")


def scale(command: Command, sizes: list[int], scratch: Path) -> None:
    print_header("Peaks, and as many controls", "CPU s", "Largest process, MB")
    rng = np.random.default_rng(1)
    for size in sizes:
        test, control = (Kind(gc).draw(rng, size).strings() for gc in (0.48, 0.44))
        test[::3] = [own[:45] + "TGACTCAGCA" + own[55:] for own in test[::3]]
        _write(test, control, scratch)
        cost = measure(command, scratch)
        print_row(f"{size:,}", f"{cost.cpu_seconds:.1f}", f"{cost.megabytes:.0f}")


def _write(test: list[str], control: list[str], scratch: Path) -> None:
    for name, strings in zip(SETS, (test, control), strict=True):
        write_fasta(scratch / name, strings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="MEME text, perhaps gzipped")
    parser.add_argument("--sets", type=Path, help="a folder of real peak sets")
    parser.add_argument("--ranks", choices=("mces", "all"), help="the tools to score on every set")
    parser.add_argument("--race", metavar="NAME", help="time the tools on 4,000 peaks of that set")
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is taken")
    parser.add_argument("--scale", type=int, nargs="+", default=[], metavar="PEAKS")
    arguments = parser.parse_args()
    if (arguments.ranks or arguments.race) and not arguments.sets:
        parser.error("--ranks and --race need --sets")
    with tempfile.TemporaryDirectory() as folder:
        scratch, content = Path(folder), arguments.library.read_bytes()
        library = scratch / "library.meme"
        library.write_bytes(gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content)
        tools = commands(library)
        if arguments.ranks:
            scored = dict(list(tools.items())[: 1 if arguments.ranks == "mces" else None])
            score([own.half(0) for own in load_sets(arguments.sets)], scored, library, scratch)
        if arguments.race:
            race(load_sets(arguments.sets, [arguments.race])[0], tools, arguments.repeats, scratch)
        if arguments.scale:
            scale(tools["mces enrich"], arguments.scale, scratch)


if __name__ == "__main__":
    main()
