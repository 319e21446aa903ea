"""Repeats Tables III and IV of the MCES paper, by default and --as-published.

Each set has 3,000 sequences of 200 bp, and 80% of them hold an instance of the (l, d) motif.
"""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

import mces
from measuring import MCES, measure, print_header, print_row

INSTANCES = [(length, (length - 5) // 2) for length in range(9, 26, 2)]
MUTATIONS = (0.2, 0.5, 0.8)


def performance_coefficient(planted: str, found: str) -> float:
    """The paper's simplified nPC (8): the overlap over the union, where most letters agree.

    An overlap in which a quarter of the letters differ is none.
    """
    best = (0, 0)
    for word in (found, found[::-1].translate(str.maketrans("ACGT", "TGCA"))):
        for offset in range(1 - len(word), len(planted)):
            pairs = list(zip(planted[max(offset, 0) :], word[max(-offset, 0) :], strict=False))
            agree = sum(ours == theirs for ours, theirs in pairs)
            if agree > 0.75 * len(pairs):
                best = max(best, (agree, len(pairs)))
    return best[1] / (len(planted) + len(found) - best[1])


def first_motif(folder: Path, *options: str | int) -> tuple[str, float]:
    command = [*MCES, "run", "test.fa", "control.fa", "-o", "../found", "--force", "--no-report"]
    seconds = measure([*command, *options], folder).seconds
    motifs = mces.Result.load(folder.parent / "found").motifs
    return motifs[0].consensus if motifs else "", seconds


def repeat_tables(folder: Path, mode: list[str], seed: int) -> None:
    print_header("(l, d)", "p", "exact with --length", "s", "nPC without", "s")
    exact, times, coefficients = [], [], []
    for length, mismatches in INSTANCES:
        for number, mutation in enumerate(MUTATIONS):
            planting = ["-l", length, "-d", mismatches, "-p", mutation, "--seed", seed + number]
            measure([*MCES, "simulate", "-o", folder, "--force", *map(str, planting)])
            planted = json.loads((folder / "truth.json").read_text())["motif"]
            fixed, seconds = first_motif(folder, *mode, "--length", length)
            free, free_seconds = first_motif(folder, *mode)
            exact.append(fixed == planted)
            times.append(seconds)
            coefficients.append(performance_coefficient(planted, free))
            print_row(
                (length, mismatches),
                mutation,
                "yes" if exact[-1] else f"no: {fixed} for {planted}",
                f"{seconds:.1f}",
                f"{coefficients[-1]:.2f}",
                f"{free_seconds:.1f}",
            )
    print(
        f"\n{sum(exact)} of {len(exact)} exact, in {min(times):.1f} to {max(times):.1f} s; "
        f"mean nPC {statistics.mean(coefficients):.3f}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["default", "as-published"])
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for name, mode in {"default": [], "as-published": ["--as-published"]}.items():
        if arguments.only in (None, name):
            print(f"## {name}\n")
            with tempfile.TemporaryDirectory() as scratch:
                repeat_tables(Path(scratch, "planted"), mode, arguments.seed)


if __name__ == "__main__":
    main()
