"""Simulated sets whose truth is known, for the error rates and for the calibration tests."""

from collections.abc import Callable

import numpy as np

import mces
from mces.arrays import Bytes, Floats

Random = np.random.Generator
# GC content at each position from -1 to 1, for a sequence with a random number from 0 to 1.
PROFILES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "GC bump": lambda at, _: 0.4 + 0.25 * np.exp(-((at / 0.3) ** 2)),
    "AT bump": lambda at, _: 0.5 - 0.25 * np.exp(-((at / 0.45) ** 2)),
    "slope": lambda at, _: 0.5 + 0.2 * at,
    "island": lambda at, lot: 0.38 + 0.3 * (np.abs(at - 1.4 * (lot - 0.5)) < 0.35),
}


def random_bases(random: Random, count: int, length: int, gc_content: float | Floats) -> Bytes:
    """A row of base codes for each sequence."""
    is_strong = random.random((count, length), np.float32) < gc_content
    kinds = 2 * is_strong + random.integers(2, size=is_strong.shape, dtype=np.uint8)
    return np.array([0, 3, 1, 2], np.uint8)[kinds]


def uneven_bases(random: Random, count: int, length: int, profile: str) -> Bytes:
    gc_content = PROFILES[profile](np.linspace(-1, 1, length), random.random((count, 1)))
    return random_bases(random, count, length, gc_content)


def random_matrix(random: Random, width: int, certainty: float) -> Floats:
    """A random consensus, whose bases have about that probability."""
    strays = random.dirichlet(np.ones(4), width)
    certainties = np.clip(certainty + random.uniform(-0.1, 0.1, (width, 1)), 0, 0.99)
    matrix: Floats = certainties * np.eye(4)[random.integers(4, size=width)]
    return matrix + (1 - certainties) * strays


def planted(random: Random, bases: Bytes, matrix: Floats, fraction: float) -> Bytes:
    """A copy with a site anywhere on either strand, in that fraction of the rows."""
    count, width = round(fraction * len(bases)), len(matrix)
    sites = (random.random((count, width, 1)) > matrix.cumsum(1)[:, :3]).sum(2)
    sites = np.where(random.random((count, 1)) < 0.5, sites, 3 - sites[:, ::-1])
    columns = random.integers(bases.shape[1] - width + 1, size=(count, 1)) + np.arange(width)
    bases = bases.copy()
    bases[random.permutation(len(bases))[:count, None], columns] = sites
    return bases


def strings(bases: Bytes) -> list[str]:
    return [row.tobytes().decode() for row in np.frombuffer(b"ACGT", np.uint8)[bases]]


def holding_fraction(result: mces.Result, bases: Bytes) -> float:
    """Of the rows that have a site of the first motif, by the plainest scan."""
    motif = result.motifs[0]
    weights = np.log2(np.array(motif.matrix) / result.background).astype(np.float32)
    places, columns = bases.shape[1] - motif.width + 1, np.ascontiguousarray(bases.T)
    holds = np.zeros(len(bases), bool)
    for strand in (weights, weights[::-1, ::-1]):
        scores = sum(row.take(columns[at : at + places]) for at, row in enumerate(strand))
        holds |= np.max(scores, 0) >= motif.threshold
    return float(holds.mean())


def enrichment_trial(peaks: int, seed: int, fresh: int = 30_000) -> tuple[mces.Motif, float] | None:
    """The first motif of a planted set against a control, and its enrichment in fresh sequences."""
    random = np.random.default_rng([peaks, seed])
    matrix = random_matrix(random, int(random.integers(8, 15)), random.uniform(0.75, 0.92))
    fraction = random.uniform(0.3, 0.6) if peaks < 1000 else random.uniform(0.04, 0.4)

    def sets(count: int) -> tuple[Bytes, Bytes]:
        test, control = (random_bases(random, count, 100, 0.45) for _ in range(2))
        return planted(random, test, matrix, fraction), control

    test, control = map(strings, sets(peaks))
    result = mces.discover(test, control, max_motifs=1, known=False, threads=1)
    if not result.motifs:
        return None
    test_share, control_share = (holding_fraction(result, bases) for bases in sets(fresh))
    return result.motifs[0], test_share / max(control_share, 0.5 / fresh)
