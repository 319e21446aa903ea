"""Runs mces beside the motif finders on PATH, and prints accuracy, time and memory.

Each finder sees one half of a set. The first motif's AUROC is measured on the other half, and
its first five motifs are compared with the set's known matrices.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from finders import FINDERS, Finder
from mces.discovery.refining.similarity import cosine
from measuring import Cost, print_header, print_row
from peak_sets import PeakSet, auroc, load_sets, write_fasta

MATCH = 0.75  # the similarity from which a motif counts as the known one
LARGE = 10_000


class Score(NamedTuple):
    rank: int  # of the known motif; 0 for none
    similarity: float
    auroc: float
    cost: Cost


Table = dict[str, dict[str, Score]]  # by finder and set


def score(finder: Finder, seen: PeakSet, held_out: PeakSet) -> Score:
    with tempfile.TemporaryDirectory() as scratch:
        test = write_fasta(Path(scratch, "test.fa"), seen.test)
        control = write_fasta(Path(scratch, "control.fa"), seen.control)
        try:
            found, cost = finder.run(test, control, Path(scratch, "work"))
        except RuntimeError as failure:
            print(failure, file=sys.stderr)
            return Score(0, 0, 0.5, Cost(0, 0, 0))
    alike = [max(cosine(matrix, known) for known in seen.known) for matrix in found]
    rank = next((place for place, value in enumerate(alike, 1) if value >= MATCH), 0)
    return Score(rank, max(alike, default=0), auroc(found[0], held_out) if found else 0.5, cost)


def compare(finders: list[Finder], sets: list[PeakSet]) -> Table:
    print("Rank of the known motif / AUROC / seconds\n")
    print_header("set", *(finder.name for finder in finders))
    table: Table = {finder.name: {} for finder in finders}
    for peaks in sets:
        row = [score(finder, peaks.half(0), peaks.half(1)) for finder in finders]
        print_row(
            peaks.name, *(f"{s.rank or '-'} / {s.auroc:.3f} / {s.cost.seconds:.1f}" for s in row)
        )
        for finder, result in zip(finders, row, strict=True):
            table[finder.name][peaks.name] = result
    return table


def summarise(table: Table) -> None:
    print()
    print_header("finder", "first", "top 5", "similarity", "AUROC", "wall s", "CPU s", "peak MB")
    for name, scores in table.items():
        ranks, similarities, areas, costs = zip(*scores.values(), strict=True)
        print_row(
            name,
            ranks.count(1),
            len(ranks) - ranks.count(0),
            f"{statistics.mean(similarities):.3f}",
            f"{statistics.mean(areas):.3f}",
            f"{sum(cost.seconds for cost in costs):.0f}",
            f"{sum(cost.cpu_seconds for cost in costs):.0f}",
            f"{max(cost.megabytes for cost in costs):.0f}",
        )


def compare_speeds(table: Table) -> None:
    """Each finder's CPU time over that of the first."""
    first, *others = table
    print()
    print_header(f"CPU time / {first}'s", "of the sums", "median of the sets", "least", "most")
    for name in others:
        times = [[score.cost.cpu_seconds for score in table[own].values()] for own in (name, first)]
        ratios = sorted(theirs / ours for theirs, ours in zip(*times, strict=True))
        figures = sum(times[0]) / sum(times[1]), statistics.median(ratios), ratios[0], ratios[-1]
        print_row(name, *(f"{figure:.1f}" for figure in figures))


def time_whole_sets(finders: list[Finder], sets: list[PeakSet]) -> None:
    print(f"\nSeconds on each whole set of {LARGE:,} peaks or more\n")
    print_header("set", "peaks", *(finder.name for finder in finders))
    for peaks in sets:
        if len(peaks.test) >= LARGE:
            costs = [score(finder, peaks, peaks.half(1)).cost for finder in finders]
            print_row(peaks.name, len(peaks.test), *(f"{cost.seconds:.1f}" for cost in costs))


def plot(table: Table, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 5.5), layout="constrained")
    by_set, overall = figure.subplots(1, 2, width_ratios=[3, 2])
    first = next(iter(table.values()))
    names = sorted(first, key=lambda name: first[name].auroc)
    for (finder, scores), marker in zip(table.items(), "ox^sDv", strict=False):
        areas = [scores[name].auroc for name in names]
        seconds = sum(result.cost.seconds for result in scores.values())
        by_set.scatter(areas, names, marker=marker, s=24, alpha=0.8)
        overall.scatter(seconds, statistics.mean(areas), marker=marker, s=60, label=finder)
    by_set.set(xlabel="AUROC of the first motif on unseen peaks")
    by_set.tick_params(axis="y", labelsize=8)
    by_set.grid(axis="y", alpha=0.3)
    overall.set(xscale="log", xlabel=f"wall seconds for {len(names)} sets", ylabel="mean AUROC")
    overall.tick_params(axis="x", which="minor", labelbottom=False)
    overall.xaxis.set_major_formatter("{x:g}")
    overall.set_xlim(1, 2 * overall.get_xlim()[1])
    overall.legend(loc="lower right")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="a folder of peak sets; see docs/benchmarks.md")
    parser.add_argument("--only", nargs="+", default=(), metavar="SET")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth set")
    names = [finder.name for finder in FINDERS]
    parser.add_argument("--finders", nargs="+", choices=names, default=names)
    parser.add_argument("--whole", action="store_true", help="only time the large sets, whole")
    parser.add_argument("--plot", type=Path, metavar="PNG")
    arguments = parser.parse_args()
    finders = [f for f in FINDERS if f.name in arguments.finders and f.is_installed]
    sets = load_sets(arguments.sets, arguments.only)[:: arguments.every]
    if arguments.whole:
        time_whole_sets(finders, sets)
        return
    table = compare(finders, sets)
    summarise(table)
    compare_speeds(table)
    if arguments.plot:
        plot(table, arguments.plot)


if __name__ == "__main__":
    main()
