"""Times whole commands on the 128-bit vector path against the best one, in CPU seconds."""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from measuring import MCES, measure, print_header, print_row

DATA = Path(__file__).resolve().parent.parent / "data"


def compare(name: str, repeats: int, *arguments: str | int | Path) -> None:
    """The two paths take turns, so that a machine whose speed drifts favours neither."""
    seconds: dict[str, list[float]] = {"auto": [], "baseline": []}
    for _ in range(repeats):
        for path, own in seconds.items():
            os.environ["MCES_SIMD"] = path
            own.append(measure([*MCES, *arguments, "--threads", 1]).cpu_seconds)
    best, baseline = map(statistics.median, seconds.values())
    print_row(name, f"{best:.2f}", f"{baseline:.2f}", f"{baseline / best:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peaks", nargs="?", type=Path, default=DATA / "example" / "test.fa")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    peaks, repeats = arguments.peaks, arguments.repeats
    print_header("command", "best path", "baseline", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        for command, *flags in ["run"], ["run", "--no-report"], ["enrich", "--no-report"]:
            output = "-o", Path(scratch) / command, "--force"
            compare(f"`{' '.join([command, *flags])}`", repeats, command, peaks, *output, *flags)
        for length, mismatches in (17, 6), (26, 9):
            instance, planted = ("-l", length, "-d", mismatches), Path(scratch) / f"set-{length}"
            sizes = "-t", 20, "-n", 600, "-p", 1, "-q", 1
            measure([*MCES, "simulate", "-o", planted, *instance, *sizes])
            name = f"`pms` ({length}, {mismatches})"
            compare(name, repeats, "pms", planted / "test.fa", *instance)


if __name__ == "__main__":
    main()
