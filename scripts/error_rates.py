"""Measures how often mces reports a false motif, how its enrichment holds, and what it misses."""

import argparse
import functools
import itertools
import math
import multiprocessing.pool
from collections.abc import Callable
from pathlib import Path

import numpy as np

import mces
from mces.arrays import Floats
from mces.core.matrices import UNIFORM, information, reverse_complement
from mces.discovery.refining.similarity import cosine
from measuring import print_header, print_row
from peak_sets import PeakSet, load_sets
from simulated_sets import PROFILES, Random, enrichment_trial, random_bases, strings, uneven_bases

Pair = tuple[list[str], list[str] | None]
SHARES = (0.2, 0.1, 0.05, 0.03, 0.02)
PEAKS = 5000
LEAST_BITS = 14
discover = functools.partial(mces.discover, known=False, threads=1)


def random_set(random: Random, count: int, length: int, gc_content: float) -> list[str]:
    return strings(random_bases(random, count, length, gc_content))


def two_halves(random: Random, peaks: PeakSet) -> tuple[list[str], list[str]]:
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


def uneven_gc_content(random: Random, _: PeakSet) -> Pair:
    count, profile = random.choice([500, 2000, 5000]), random.choice(list(PROFILES))
    return strings(uneven_bases(random, count, 200, profile)), None


def real_local_composition(random: Random, peaks: PeakSet) -> Pair:
    """Each base is drawn from the 41 around it in a real peak, which keeps islands but no motif."""
    drawn = []
    for peak in peaks.test[:PEAKS]:
        near = np.arange(len(peak)) + random.integers(-20, 21, len(peak))
        mirrored = np.minimum(abs(near), 2 * len(peak) - 2 - near)
        drawn.append(
            np.frombuffer(peak.encode(), np.uint8).take(mirrored, mode="clip").tobytes().decode()
        )
    return drawn, None


NULLS = (two_halves, other_length, other_gc_content, uneven_gc_content, real_local_composition)


def least_evalue(make: Callable[[Random, PeakSet], Pair], peaks: PeakSet, seed: int) -> float:
    test, control = make(np.random.default_rng(seed), peaks)
    motifs = discover(test, control, max_motifs=1, max_evalue=1).motifs
    return motifs[0].evalue if motifs else math.inf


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
    found = [np.array(m.matrix) for m in discover(test, control, max_motifs=6).motifs]
    return [any(cosine(matrix, planted) >= 0.75 for matrix in found) for planted in chosen]


def nulls(pool: multiprocessing.pool.Pool, sets: list[PeakSet], runs: int) -> None:
    print_header("test against control", "runs", "E ≤ 1", "E ≤ 0.05", "E ≤ 0.001")
    for make in NULLS:
        trials = zip(itertools.repeat(make), itertools.cycle(sets), range(runs))
        evalues = np.array(pool.starmap(least_evalue, trials, 1))
        counts = ((evalues <= limit).sum() for limit in (1, 0.05, 0.001))
        print_row(make.__name__.replace("_", " "), runs, *counts)


def enrichment(pool: multiprocessing.pool.Pool, _: list[PeakSet], runs: int) -> None:
    print_header(
        "peaks", "runs with a motif", "plain ratio / fresh", "enrichment / fresh", "covered"
    )
    for peaks in (100, 200, 1000, 10_000):
        seeds = range(100, 100 + runs)  # past those that the method was tuned on
        trials = list(filter(None, pool.starmap(enrichment_trial, [(peaks, n) for n in seeds], 1)))
        ratios = [
            np.array([m.test_share / max(m.control_share, 0.5 / peaks), m.enrichment]) / fresh
            for m, fresh in trials
        ]
        covered = sum((m.enrichment_low or 0) <= f <= (m.enrichment_high or 0) for m, f in trials)
        print_row(f"{peaks:,}", len(trials), *np.median(ratios, 0).round(2), covered)


def cofactors(pool: multiprocessing.pool.Pool, sets: list[PeakSet], runs: int) -> None:
    hosts = [peaks for peaks in sets if len(peaks.test) >= 1.8 * PEAKS]
    known = [own.known[0] for own in sets if information(own.known[0], UNIFORM).sum() >= LEAST_BITS]
    plantings = zip(itertools.cycle(hosts), itertools.repeat(known), range(runs))
    outcomes = [row for row in pool.starmap(recovered, plantings, 1) if len(row) == len(SHARES)]
    print_header("runs", *(f"{share:.0%}" for share in SHARES), "all five")
    print_row(len(outcomes), *map(sum, zip(*outcomes, strict=True)), sum(map(all, outcomes)))


def main() -> None:
    parts = {"nulls": (nulls, 45), "enrichment": (enrichment, 40), "cofactors": (cofactors, 20)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="a folder of peak sets; see docs/benchmarks.md")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--runs", type=int, help="for each row")
    parser.add_argument("--workers", type=int, help="default: one for each core")
    arguments = parser.parse_args()
    sets = load_sets(arguments.sets)
    with multiprocessing.get_context("spawn").Pool(arguments.workers) as pool:
        for part, runs in map(parts.__getitem__, arguments.parts):
            part(pool, sets, arguments.runs or runs)
            print()


if __name__ == "__main__":
    main()
