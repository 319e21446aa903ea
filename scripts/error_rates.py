"""Measures how often mces reports a motif where there is none, and how weak a motif it finds."""

import argparse
import itertools
import multiprocessing
from collections.abc import Callable
from pathlib import Path

import numpy as np

import mces
from mces.arrays import Floats
from mces.core.matrices import information, reverse_complement
from mces.discovery.refining.similarity import cosine
from measuring import print_header, print_row
from peak_sets import PeakSet, load_sets

Random = np.random.Generator
Pair = tuple[list[str], list[str]]
SHARES = (0.2, 0.1, 0.05, 0.03, 0.02)
PEAKS = 5000


def random_set(random: Random, count: int, length: int, gc_content: float) -> list[str]:
    chances = np.array([1 - gc_content, gc_content, gc_content, 1 - gc_content]) / 2
    letters = random.choice(np.frombuffer(b"ACGT", np.uint8), (count, length), p=chances)
    return [row.tobytes().decode() for row in letters]


def two_halves(random: Random, peaks: PeakSet) -> Pair:
    mixed = [peaks.test[row] for row in random.permutation(len(peaks.test))[: 2 * PEAKS]]
    return mixed[::2], mixed[1::2]


def other_length(random: Random, _: PeakSet) -> Pair:
    count, (test, control) = (
        random.choice([200, 1000, 3000]),
        random.permutation([60, 100, 200, 500])[:2],
    )
    return random_set(random, count, test, 0.45), random_set(random, count, control, 0.45)


def other_gc_content(random: Random, _: PeakSet) -> Pair:
    count = random.choice([200, 1000, 3000])
    test, control = random.permutation([0.35, 0.42, 0.45, 0.5, 0.6])[:2]
    return random_set(random, count, 100, test), random_set(random, count, 100, control)


def finds_a_motif(make: Callable[[Random, PeakSet], Pair], peaks: PeakSet, seed: int) -> bool:
    test, control = make(np.random.default_rng(seed), peaks)
    return bool(mces.discover(test, control, max_motifs=1, threads=1).motifs)


def plant(random: Random, sequences: list[str], matrix: Floats, share: float) -> None:
    for row in random.permutation(len(sequences))[: round(share * len(sequences))]:
        strand = reverse_complement(matrix) if random.random() < 0.5 else matrix
        site = "".join(random.choice(list("ACGT"), p=column) for column in strand)
        start = random.integers(max(1, len(sequences[row]) - len(site) + 1))
        sequences[row] = sequences[row][:start] + site + sequences[row][start + len(site) :]


def recovered(host: PeakSet, known: list[Floats], seed: int) -> list[bool]:
    """Plants five unrelated known motifs in one half of the host. Which are in the first six?"""
    random = np.random.default_rng(seed)
    test, control = two_halves(random, host)
    chosen: list[Floats] = []
    for row in random.permutation(len(known)):
        if len(chosen) < len(SHARES) and all(
            cosine(known[row], m) < 0.6 for m in host.known + chosen
        ):
            plant(random, test, known[row], SHARES[len(chosen)])
            chosen.append(known[row])
    found = [
        np.array(m.matrix) for m in mces.discover(test, control, max_motifs=6, threads=1).motifs
    ]
    return [any(cosine(matrix, planted) >= 0.75 for matrix in found) for planted in chosen]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="a folder of peak sets; see docs/benchmarks.md")
    parser.add_argument("--null-runs", type=int, default=100, help="of each kind")
    parser.add_argument("--planted-runs", type=int, default=20, help="of each kind")
    arguments = parser.parse_args()
    sets = load_sets(arguments.sets)
    with multiprocessing.get_context("spawn").Pool() as pool:
        print_header("test against control", "runs with a motif")
        for make in (two_halves, other_length, other_gc_content):
            runs = zip(itertools.repeat(make), itertools.cycle(sets), range(arguments.null_runs))
            false = sum(pool.starmap(finds_a_motif, runs, 1))
            print_row(make.__name__.replace("_", " "), f"{false} of {arguments.null_runs}")
        print()
        hosts = [peaks for peaks in sets if len(peaks.test) >= 1.8 * PEAKS]
        print_header("planted motifs", "runs", *(f"{share:.0%}" for share in SHARES), "all five")
        for least_bits in (0, 14):
            known = [
                s.known[0]
                for s in sets
                if information(s.known[0], np.full(4, 0.25)).sum() >= least_bits
            ]
            plantings = zip(
                itertools.cycle(hosts), itertools.repeat(known), range(arguments.planted_runs)
            )
            outcomes = [
                row for row in pool.starmap(recovered, plantings, 1) if len(row) == len(SHARES)
            ]
            label = f"{least_bits} bits or more" if least_bits else "any"
            print_row(
                label,
                len(outcomes),
                *map(sum, zip(*outcomes, strict=True)),
                sum(map(all, outcomes)),
            )


if __name__ == "__main__":
    main()
