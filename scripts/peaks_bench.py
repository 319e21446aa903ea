"""Measures both ends of a run: what the report adds, and what a large genome costs."""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

import mces
from measuring import MCES, measure, print_header, print_row
from simulated_study import write_study

REPEATS = 3
CHROMOSOMES, LENGTH = 24, 125_000_000


def time_reports(files: list[Path], scratch: Path) -> None:
    print_header("set", "motifs", "--no-report", "default", "added", "ratio")
    for file in files:
        command = [*MCES, "run", str(file), "--max-motifs", "5", "-o", f"{scratch}/out", "--force"]
        rounds = [
            [measure([*command, *more]).seconds for more in (["--no-report"], [])]
            for _ in range(REPEATS)
        ]
        bare, full = map(statistics.median, zip(*rounds, strict=True))
        motifs = len(mces.Result.load(scratch / "out").motifs)
        figures = (f"{value:.1f}" for value in (bare, full, full - bare, full / bare))
        print_row(file.parent.name, motifs, *figures)


def time_genome(scratch: Path, count: int) -> None:
    os.environ["MCES_CACHE"] = str(scratch / "cache")
    with (scratch / "genome.fa").open("wb") as genome, (scratch / "peaks.bed").open("w") as peaks:
        write_study(genome, peaks, CHROMOSOMES, LENGTH, count // CHROMOSOMES)
    command = [*MCES, "run", "peaks.bed", "--genome", "genome.fa", "--no-report", "--force"]
    print_header("run", "seconds", "of which inputs", "largest process, MB")
    for run in ("first, which packs the genome", "later"):
        cost = measure(command, scratch)
        inputs = mces.Result.load(scratch / "peaks_mces").run["seconds"]["blocks"]
        print_row(run, f"{cost.seconds:.1f}", f"{inputs:.1f}", f"{cost.megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="FASTA files with five motifs or more")
    parser.add_argument("--genome", action="store_true", help="also simulate 3 Gb, in TMPDIR")
    parser.add_argument("--peaks", type=int, default=48_000, help="on that genome")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.files:
            time_reports(arguments.files, Path(scratch))
        if arguments.genome:
            time_genome(Path(scratch), arguments.peaks)


if __name__ == "__main__":
    main()
