"""Measures both ends of a run: what the report adds, and what a large or draft genome costs."""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

import numpy as np

import mces
from measuring import MCES, Command, measure, print_header, print_row
from simulated_study import write_study

DRAFT_LENGTH, DRAFT_PEAKS = 100_000_000, 10_000
CHROMOSOMES, LENGTH = 24, 125_000_000


def time_reports(sets: list[Path], repeats: int, scratch: Path) -> None:
    """Wall time on two cores. Each set is a folder with test.fa.gz, and perhaps control.fa.gz."""
    print_header("set", "motifs", "--no-report", "default", "added", "added CPU")
    rows = []
    for folder in sets:
        files = [path for own in ("test", "control") if (path := folder / f"{own}.fa.gz").exists()]
        command: Command = [*MCES, "run", *files, "--threads", 2, "-o", scratch / "out", "--force"]
        rounds = [
            [measure([*command, *more])[:2] for more in (["--no-report"], [])]
            for _ in range(repeats)
        ]
        (bare, bare_cpu), (full, full_cpu) = np.median(rounds, axis=0)
        rows.append((bare, full, full - bare, full_cpu - bare_cpu))
        figures = (f"{value:.1f}" for value in rows[-1])
        print_row(folder.name, len(mces.Result.load(scratch / "out").motifs), *figures)
    columns = np.percentile(rows, [50, 0, 100], axis=0).T
    print_row("median", "", *("{:.1f} ({:.1f} to {:.1f})".format(*own) for own in columns))


def time_drafts(repeats: int, scratch: Path) -> None:
    """The same bases as two chromosomes, as scaffolds, and with half of them masked in runs."""
    os.environ["MCES_CACHE"] = str(scratch / "cache")
    rng = np.random.default_rng(1)
    bases = np.frombuffer(b"ACGT", np.uint8)[rng.integers(0, 4, DRAFT_LENGTH, np.uint8)]
    runs = rng.integers(1, 600, DRAFT_LENGTH // 250)
    is_masked = np.repeat(np.arange(len(runs)) % 2 == 1, runs)[:DRAFT_LENGTH]
    starts = np.sort(rng.choice(DRAFT_LENGTH // 100, DRAFT_PEAKS, replace=False)) * 100
    is_masked[starts[:, None] + np.arange(100)] = False
    forms = {
        "clean": (bases, DRAFT_LENGTH // 2),
        "scaffolds of 2 kb": (bases, 2000),
        "half hard-masked": (np.where(is_masked, np.uint8(ord("N")), bases), DRAFT_LENGTH // 2),
    }
    command = [*MCES, "run", "peaks.bed", "--genome", "genome.fa", "--no-report", "--force"]
    print_header("genome", "first run, which packs it", "later runs")
    for form, (text, size) in forms.items():
        records = (
            b">s%d\n%b\n" % (n, own.tobytes()) for n, own in enumerate(text.reshape(-1, size))
        )
        (scratch / "genome.fa").write_bytes(b"".join(records))
        rows = (f"s{at // size}\t{at % size}\t{at % size + 100}\n" for at in starts.tolist())
        (scratch / "peaks.bed").write_text("".join(rows))
        first, *later = (
            measure([*command, "--threads", 1], scratch).cpu_seconds for _ in range(1 + repeats)
        )
        print_row(form, f"{first:.1f}", f"{statistics.median(later):.1f}")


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
    parser.add_argument("sets", nargs="*", type=Path, help="folders with a test.fa.gz")
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is taken")
    parser.add_argument("--drafts", action="store_true", help="time draft and masked genomes")
    parser.add_argument("--genome", action="store_true", help="also simulate 3 Gb, in TMPDIR")
    parser.add_argument("--peaks", type=int, default=48_000, help="on that genome")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.sets:
            time_reports(arguments.sets, arguments.repeats, Path(scratch))
        if arguments.drafts:
            time_drafts(arguments.repeats, Path(scratch))
        if arguments.genome:
            time_genome(Path(scratch), arguments.peaks)


if __name__ == "__main__":
    main()
