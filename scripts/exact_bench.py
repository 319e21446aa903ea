"""Times exact search on planted sets of 20 sequences of 600 letters: whole commands, one thread.

qPMS9 runs on the same files if `qpms9` is on PATH. It needs about a quarter of an hour, most of
that for (19, 7).
"""

import argparse
import math
import re
import shutil
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from measuring import MCES, Cost, measure, print_header, print_row

SEQUENCES = 20
# Seconds of the StemFinder paper's Tables 7, 8 and 9, where they are over 5: (symbols, l, d).
PRINTED = {
    (20, 21, 8): 5.6, (20, 23, 9): 15.4, (20, 25, 10): 210, (20, 27, 11): 498, (20, 29, 12): 492,
    (20, 7, 3): 156, (20, 9, 4): 264, (20, 11, 5): 414, (20, 13, 6): 606, (20, 15, 7): 816,
    (40, 7, 3): 30.4, (60, 7, 3): 12.9, (80, 7, 3): 7.2,
    (40, 9, 4): 53.5, (60, 9, 4): 21.2, (80, 9, 4): 11.5, (100, 9, 4): 7.3,
}  # fmt: skip
# (symbols, l, d, quorum)
INSTANCES = [
    *((4, length, d, 20) for length, d in [(13, 4), (15, 5), (17, 6), (19, 7)]),
    *((4, length, d, 20) for length, d in [(16, 5), (18, 6), (26, 9), (40, 14), (50, 18)]),
    (4, 13, 3, 10), (4, 15, 4, 15), (4, 20, 6, 15), (4, 20, 5, 10), (20, 11, 4, 10),
    *((20, length, (length - 5) // 2, 20) for length in (7, 15, 21, 29)),
    *((20, length, length // 2, 20) for length in (7, 9, 11, 15, 17, 21)),
]  # fmt: skip
SLOWEST = [(4, 17, 6, 20), (4, 19, 7, 20)]


class Bench:
    def __init__(self, scratch: Path, is_quick: bool) -> None:
        self.scratch, self.is_quick = scratch, is_quick
        self.table = scratch / "table.tsv"

    def plant(
        self, symbols: int, length: int, mismatches: int, quorum: int = SEQUENCES
    ) -> list[str]:
        """Each site has exactly d mismatches. Returns the arguments that name the instance."""
        alphabet = {4: "dna", 20: "protein"}.get(symbols) or "".join(
            map(chr, range(0x4E00, 0x4E00 + symbols))
        )
        instance = ["-l", str(length), "-d", str(mismatches), "--alphabet", alphabet]
        sizes = ["-t", str(SEQUENCES), "-n", "600", "-p", "1", "-q", str(quorum / SEQUENCES)]
        measure([*MCES, "simulate", "-o", self.scratch / "set", "--force", *instance, *sizes])
        return [str(self.scratch / "set" / "test.fa"), *instance]

    def run(self, *arguments: str | int, threads: int = 1) -> tuple[Cost, list[str]]:
        cost = measure([*MCES, *arguments, "--threads", threads], output=self.table)
        return cost, [row.partition("\t")[0] for row in self.table.read_text().splitlines()[1:]]

    def run_qpms9(self, instance: list[str], quorum: int) -> tuple[float, set[str]]:
        """Its CPU seconds and its motifs."""
        found = self.scratch / "qpms9.txt"
        cost = measure(["qpms9", *instance[:5], "-q", 100 * quorum // SEQUENCES, "-o", found])
        return cost.cpu_seconds, set(found.read_text().split())


def motifs(bench: Bench) -> None:
    """`mces pms` beside qPMS9, in CPU seconds. Ours is the median of three runs, if under 10 s."""
    print_header("symbols", "(l, d)", "quorum", "motifs", "MB", "mces", "qPMS9", "ratio", "same")
    ratios: dict[str, list[float]] = {"DNA": [], "Protein": []}
    for row in INSTANCES:
        if bench.is_quick and row in SLOWEST:
            continue
        symbols, length, mismatches, quorum = row
        instance = bench.plant(*row)
        cost, found = bench.run("pms", *instance, "--quorum", quorum)
        repeats = range(2 if cost.cpu_seconds < 10 else 0)
        costs = [cost, *(bench.run("pms", *instance, "--quorum", quorum)[0] for _ in repeats)]
        seconds = statistics.median(own.cpu_seconds for own in costs)
        peer = ["-"] * 3
        if shutil.which("qpms9"):
            theirs, their_motifs = bench.run_qpms9(instance, quorum)
            ratios["DNA" if symbols == 4 else "Protein"].append(theirs / seconds)
            same = "yes" if their_motifs == set(found) else "no"
            peer = [f"{theirs:.1f}", f"{theirs / seconds:.1f}", same]
        ours = len(found), f"{cost.megabytes:.0f}", f"{seconds:.2f}"
        print_row(symbols, (length, mismatches), quorum, *ours, *peer)
    for name, own in ratios.items():
        if own:
            middle = statistics.median(own)
            print(
                f"\n{name}: a median ratio of {middle:.1f}, from {min(own):.1f} to {max(own):.1f}"
            )


def stems(bench: Bench) -> None:
    """`mces stems` beside the times that the StemFinder paper prints, from another machine."""
    print_header("symbols", "(l, d)", "stems", "mces, CPU s", "printed, s", "ratio")
    for (symbols, length, mismatches), printed in PRINTED.items():
        cost, found = bench.run("stems", *bench.plant(symbols, length, mismatches))
        times = f"{cost.cpu_seconds:.2f}", printed, f"{printed / cost.cpu_seconds:.0f}"
        print_row(symbols, (length, mismatches), len(found), *times)


def covered(stem: str, symbols: int) -> int:
    negated = re.findall(r"\[\^(\w+)\]", stem)
    return math.prod([symbols] * stem.count(".") + [symbols - len(letters) for letters in negated])


def stem_algorithms(bench: Bench) -> None:
    """CPU seconds / stems / l-mers covered on proteins, as in StemFinder's Figures 4 and 5."""
    names = ("stemfinder", "mss2", "stemming")
    print_header("(l, d)", *names)
    for length, mismatches in [(7, 1), (11, 3), (15, 5), (19, 7), (21, 8), (7, 3), (9, 4), (11, 5)]:
        instance = bench.plant(20, length, mismatches)
        cells = []
        for name in names:
            cost, found = bench.run("stems", *instance, "--algorithm", name)
            lmers = sum(covered(stem, 20) for stem in found)
            cells.append(f"{cost.cpu_seconds:.1f} / {len(found):,} / {lmers:.2g}")
        print_row((length, mismatches), *cells)


def workers(bench: Bench) -> None:
    """Two workers against one."""
    print_header("(l, d)", "one, s", "two, s", "speed-up")
    instance = bench.plant(4, 19, 7)
    arguments = "pms", *instance, "--algorithm", "ems-gt", "--runner", "local"
    one, two = (bench.run(*arguments, threads=threads)[0].seconds for threads in (1, 2))
    print_row((19, 7), f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__.replace("_", "-"): part for part in (motifs, stems, stem_algorithms, workers)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--quick", action="store_true", help="leave out (17, 6) and (19, 7)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts:
            print(f"\n{PARTS[name].__doc__}\n")
            PARTS[name](Bench(Path(scratch), arguments.quick))


if __name__ == "__main__":
    main()
