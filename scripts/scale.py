"""Measures mces on large sets, and repeats Tables V to VII of the MCES paper.

Planted sets have a (15, 5) motif in 80% of their 200-bp sequences, and as many controls.
"""

import argparse
import json
import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import mces
from finders import FINDERS
from mces.core.options import DEFAULT_BLOCK_SIZE, usable_cores
from mces.core.sequences import Sequences
from mces.dataset.blocks import cut_blocks
from mces.discovery.refining.similarity import cosine
from mces.io.fasta import DNA
from mces.io.sources import Strings, TextFile
from measuring import MCES, Cost, measure, print_header, print_row
from peak_sets import load_sets, write_fasta
from simulated_sets import planted, random_bases, strings


class Bench:
    def __init__(self, scratch: Path, smallest: int, largest: int, sets: Path | None) -> None:
        self.scratch, self.smallest, self.largest, self.sets = scratch, smallest, largest, sets

    def sizes(self, *sizes: int) -> Iterator[int]:
        return (size for size in sizes if self.smallest <= size <= self.largest)

    def planted(self, peaks: int, length: int = 200) -> Path:
        folder = self.scratch / f"planted-{peaks}-{length}"
        if not folder.exists():
            measure([*MCES, "simulate", "-t", peaks, "-n", length, "-o", folder])
        return folder

    def run(self, folder: Path, *options: str | float) -> tuple[mces.Result, Cost]:
        inputs = [path for path in (folder / "test.fa", folder / "control.fa") if path.exists()]
        output = self.scratch / "found"
        cost = measure([*MCES, "run", *inputs, "-o", output, "--force", "--no-report", *options])
        return mces.Result.load(output), cost


def is_planted(result: mces.Result, folder: Path) -> str:
    truth = json.loads((folder / "truth.json").read_text())["motif"]
    return "yes" if [motif.consensus for motif in result.motifs[:1]] == [truth] else "no"


def table_5(bench: Bench) -> None:
    """Time and memory against the number of peaks, on past the paper's 100,000."""
    stages = ("blocks", "mining", "refining", "scanning")
    print_header("peaks", "found", "seconds", *stages, "CPU s", "largest process, MB")
    for peaks in bench.sizes(1000, 3000, 10_000, 50_000, 100_000, 500_000, 1_000_000, 5_000_000):
        result, cost = bench.run(bench.planted(peaks))
        print_row(
            f"{peaks:,}",
            is_planted(result, bench.planted(peaks)),
            f"{cost.seconds:.1f}",
            *(f"{result.run['seconds'][stage]:.1f}" for stage in stages),
            f"{cost.cpu_seconds:.0f}",
            f"{cost.megabytes:.0f}",
        )


def table_6(bench: Bench) -> None:
    """Time and bytes shuffled against λ, with the paper's parameters."""
    print_header("peaks", "λ", "seconds", "MB shuffled", "emerging substrings", "same answer")
    for peaks in bench.sizes(10_000, 100_000, 1_000_000):
        first = None
        for relaxation in (0.1, 0.5, 0.8):
            result, cost = bench.run(
                bench.planted(peaks), "--as-published", "--relaxation", relaxation
            )
            answer = result.motifs, list(result.substrings())
            first = first or answer
            print_row(
                f"{peaks:,}",
                relaxation,
                f"{cost.seconds:.1f}",
                f"{sum(result.run['shuffled_bytes'].values()) / 1e6:.1f}",
                result.run["emerging_substrings"],
                "yes" if answer == first else "no",
            )


def table_7(bench: Bench) -> None:
    """Time against the number of workers, which stand in for the paper's nodes."""
    workers = [count for count in (1, 2, 4, 8) if count <= usable_cores()]
    print_header("peaks", *(f"{count} worker(s), s" for count in workers), "speed-up")
    for peaks in bench.sizes(100_000, 1_000_000):
        folder = bench.planted(peaks)
        times = [bench.run(folder, "--runner", "local", "--threads", n)[1].seconds for n in workers]
        print_row(
            f"{peaks:,}", *(f"{seconds:.1f}" for seconds in times), f"{times[0] / times[-1]:.2f}"
        )


def _build_arrays(path: Path) -> None:
    from pydivsufsort import divsufsort, kasai

    text = np.fromfile(path, np.uint8)
    kasai(text, divsufsort(text))


def floor(bench: Bench) -> None:
    """A whole run against pydivsufsort alone, on the same blocks, one strand, with all cores."""
    folder = bench.planted(min(1_000_000, bench.largest))
    blocks: list[Path] = []
    for name in ("test.fa", "control.fa"):
        for block in cut_blocks(TextFile(str(folder / name)).batches(DNA), DEFAULT_BLOCK_SIZE):
            blocks.append(bench.scratch / f"block-{len(blocks)}")
            block.text.tofile(blocks[-1])
    os.environ["OMP_NUM_THREADS"] = "1"
    with multiprocessing.get_context("spawn").Pool(usable_cores()) as pool:
        pool.map(time.sleep, [1] * usable_cores(), 1)  # starting the workers is not timed
        start = time.perf_counter()
        pool.map(_build_arrays, blocks, 1)
        alone = time.perf_counter() - start
    result, cost = bench.run(folder)
    print_header(
        "blocks",
        "found",
        "pydivsufsort alone, s",
        "mces, s",
        "ratio",
        "largest process, MB",
        "stages",
    )
    print_row(
        len(blocks),
        is_planted(result, folder),
        f"{alone:.1f}",
        f"{cost.seconds:.1f}",
        f"{cost.seconds / alone:.2f}",
        f"{cost.megabytes:.0f}",
        result.run["seconds"],
    )


def against_streme(bench: Bench) -> None:
    """The default run against five motifs of STREME, on 50,000 real sequences of 200 bp."""
    (streme,) = (finder for finder in FINDERS if finder.name == "STREME")
    if not (bench.sets and streme.is_installed):
        return
    # Few real peaks are that long, so each sequence is the middles of two.
    peaks = sorted({peak for own in load_sets(bench.sets) for peak in own.test if len(peak) >= 100})
    drawn = (peaks[row] for row in np.random.default_rng(1).permutation(len(peaks))[:100_000])
    halves = [peak[len(peak) // 2 - 50 :][:100] for peak in drawn]
    pairs = list(map(str.__add__, halves[::2], halves[1::2]))
    shuffles = Sequences.join(list(Strings(pairs, "peaks").batches(DNA))).shuffled(2015).strings()
    test = write_fasta(bench.scratch / "test.fa", pairs)
    control = write_fasta(bench.scratch / "control.fa", shuffles)
    print_header("finder", "seconds", "CPU s", "largest process, MB")
    ours = measure([*MCES, "run", test, control, "-o", bench.scratch / "found", "--force"])
    print_row("mces", *(f"{value:.1f}" for value in ours))
    _, theirs = streme.run(test, control, bench.scratch / "streme")
    print_row("STREME", *(f"{value:.1f}" for value in theirs))


def rare(bench: Bench) -> None:
    """REST's matrix in 500 of a million random peaks of 100 bp, without a control."""
    for peaks in load_sets(bench.sets, ["deepbind_REST_GM12878"]) if bench.sets else []:
        random, folder = np.random.default_rng(1), bench.scratch / "rare"
        bases = planted(random, random_bases(random, 1_000_000, 100, 0.45), peaks.known[0], 0.0005)
        folder.mkdir(exist_ok=True)
        write_fasta(folder / "test.fa", strings(bases))
        result, cost = bench.run(folder)
        print_header("motif", "similarity", "log10 E", "peaks", "controls", "seconds", "MB")
        for motif in result.motifs:
            alike = f"{cosine(np.array(motif.matrix), peaks.known[0]):.2f}"
            counts = motif.log10_evalue, motif.test_sequences, motif.control_sequences
            print_row(motif.consensus, alike, *counts, round(cost.seconds), round(cost.megabytes))


def real_million(bench: Bench) -> None:
    """A million peaks drawn from the real sets, with duplicates, and ten motifs."""
    if not bench.sets:
        return
    peaks = [peak for own in load_sets(bench.sets) for peak in own.test]
    drawn = np.random.default_rng(1).integers(len(peaks), size=min(1_000_000, bench.largest))
    folder = bench.scratch / "real"
    folder.mkdir(exist_ok=True)
    write_fasta(folder / "test.fa", [peaks[row] for row in drawn])
    result, cost = bench.run(folder)
    print_header("drawn from", "motifs", "seconds", "CPU s", "largest process, MB", "stages")
    figures = (f"{value:.0f}" for value in cost)
    print_row(f"{len(peaks):,}", len(result.motifs), *figures, result.run["seconds"])


def shapes(bench: Bench) -> None:
    """Ten times the peaks or their length, and one very long sequence."""
    folders = {
        "3,000 x 200 bp": bench.planted(3000),
        "30,000 x 200 bp": bench.planted(30_000),
        "3,000 x 2,000 bp": bench.planted(3000, 2000),
        "1 x 50 Mb": bench.planted(1, 50_000_000),
    }
    print_header("set", "motifs", "first", "seconds", "largest process, MB")
    for name, folder in folders.items():
        result, cost = bench.run(folder)
        first = result.motifs[0].consensus if result.motifs else "-"
        print_row(name, len(result.motifs), first, f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}")


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__.replace("_", "-"): part
    for part in (floor, real_million, rare, against_streme, table_5, table_6, table_7, shapes)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--smallest", type=int, default=0, help="skip sets of fewer peaks")
    parser.add_argument("--largest", type=int, default=5_000_000, help="skip sets of more peaks")
    parser.add_argument("--sets", type=Path, help="a folder of real peak sets")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the sets for another run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            arguments.keep or Path(scratch), arguments.smallest, arguments.largest, arguments.sets
        )
        for name in arguments.parts:
            print(f"\n{PARTS[name].__doc__}\n")
            PARTS[name](bench)


if __name__ == "__main__":
    main()
