"""Each algorithm's units of work, and the call of its kernel."""

import math
from dataclasses import dataclass

import numpy as np

from mces.arrays import Floats, Ints
from mces.exact.problem import Problem
from mces.kernels import exact as kernels
from mces.kernels.exact import Estimate, Receiver

_PREFIXES = 4096  # at least, where the motif is long enough, so that slices can be even


@dataclass(frozen=True)
class Plan:
    problem: Problem
    algorithm: str
    stems: bool

    def units(self) -> Ints:
        """What tasks share out: the l-mers of S₁.

        Every l-mer of S₁ would make EMS-GT build the other sequences' blocks again. So there a
        task has all of them, and a range of prefixes.
        """
        if self.algorithm == "ems-gt":
            return np.arange(self.problem.symbols**self._depth)
        return self.problem.anchors

    def search(self, units: Ints, receiver: Receiver | None, effort: float = 0) -> Estimate:
        problem = self.problem
        if self.algorithm == "ems-gt":
            return kernels.search_blocks(problem, units, self._depth, receiver, effort)
        if self.algorithm == "neighbours":
            return kernels.search_neighbours(problem, units, receiver, effort)
        costs = self._pair_costs()
        return kernels.search_stems(
            problem, units, self.algorithm, costs, not self.stems, receiver, effort
        )

    @property
    def _depth(self) -> int:
        room = self.problem.length - kernels.block_letters(self.problem.symbols)
        return max(0, min(room, math.ceil(math.log(_PREFIXES, self.problem.symbols) - 1e-9)))

    def _pair_costs(self) -> Floats:
        """By a pair's distance. The reference sequence is the one whose pairs cost least."""
        length, mismatches = self.problem.length, self.problem.mismatches
        if self.algorithm == "stemfinder":
            return np.array([rough_stems(length, mismatches, i) for i in range(length + 1)], float)
        return np.full(length + 1, float(self.algorithm != "stemming"))


def wildcard_counts(length: int, mismatches: int, distance: int) -> list[tuple[int, int]]:
    """R(i) of StemFinder's (3): the numbers of wildcards where a pair agrees and where it differs.

    >>> wildcard_counts(7, 3, 3)
    [(0, 0), (0, 1), (0, 2), (0, 3), (1, 0), (1, 1)]
    """
    return [
        (in_same, in_differing)
        for in_same in range(min(length - distance, mismatches) + 1)
        for in_differing in range(
            min(distance, mismatches, 2 * (mismatches - in_same) - distance) + 1
        )
    ]


def rough_stems(length: int, mismatches: int, distance: int) -> int:
    """N_rs of StemFinder's (4)."""
    return sum(
        math.comb(length - distance, in_same) * math.comb(distance, in_differing)
        for in_same, in_differing in wildcard_counts(length, mismatches, distance)
    )
