"""Chooses the range of lengths, ρ_f, ρ_g and λ, and what each block may keep silent about."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mces.arrays import Flags, Ints
from mces.core.options import Method
from mces.errors import OptionError

SIGNIFICANCE = 0.05
DEFAULT_GROWTH = 1.2
# A frequent word occurs once in this many bases at least, which bounds their number.
BASES_PER_OCCURRENCE = 100_000
# A long word may be rarer, down to this, while that is so many times what chance gives.
BASES_PER_RARE_OCCURRENCE = 4_000_000
LEAST_RARE_COUNT = 10
RARE_FOLD = 5
MOST_UNFILTERED_TUPLES = 100_000_000
_ROUNDING = 1e-12  # lets a count that equals its threshold on paper pass in floating point


class SetSize(NamedTuple):
    sequences: int
    block_bases: Sequence[int]

    @property
    def bases(self) -> int:
        return sum(self.block_bases)


def occurrence_probability(length: int, mismatches: int, mutation: float) -> float:
    """P_occ of equations (1) and (2), for an (l, d) motif whose d places differ with chance p.

    >>> round(occurrence_probability(9, 2, 0.8), 5)
    0.05383
    """
    return sum(
        math.comb(mismatches, i)
        * mutation**i
        * (1 - mutation) ** (mismatches - i)
        / (math.comb(length, i) * math.pow(3, i))
        for i in range(mismatches + 1)
    )


def published_frequency(length: int) -> float:
    """ρ_f of equation (3), with p = q = 0.8, the challenging d, and the paper's lower bound."""
    return max(0.8 * occurrence_probability(length, max(0, (length - 4) // 2), 0.8), 0.002)


@dataclass(frozen=True)
class Thresholds:
    min_length: int
    min_frequencies: tuple[float, ...]  # ρ_f for each length from min_length on
    min_growth: float  # ρ_g
    relaxation: float  # λ
    both_strands: bool
    test: SetSize
    control: SetSize

    @property
    def max_length(self) -> int:
        return self.min_length + len(self.min_frequencies) - 1

    @property
    def min_counts(self) -> Ints:
        counts = np.array(self.min_frequencies) * self.test.sequences * (1 - _ROUNDING)
        return np.asarray(np.maximum(np.ceil(counts), 1), np.int64)

    def halved(self) -> "Thresholds":
        """The thresholds of Algorithm 4's second attempt."""
        return replace(self, min_frequencies=tuple(f / 2 for f in self.min_frequencies))

    def passes(self, lengths: Ints, test_counts: Ints, control_counts: Ints) -> Flags:
        """Whether the frequency reaches ρ_f and the growth rate ρ_g."""
        needed = self.min_growth * self.test.sequences / self.control.sequences * (1 - _ROUNDING)
        frequent = test_counts >= self.min_counts[lengths - self.min_length]
        return frequent & (test_counts >= needed * control_counts)

    def test_slacks(self, bases: int | Ints) -> Ints:
        """For each length, the highest count that a test block of that size does not emit.

        It is the block's share of λρ_f. The slacks of all blocks add up to less than the least
        count, so some block emits each frequent substring. Where that still holds, substrings
        seen once are dropped too: they are most of a block.
        """
        affordable = np.maximum(self._fractions(self._test_blocks), 1).sum(0) < self.min_counts
        return np.asarray(np.maximum(self._fractions(bases), affordable))

    def total_test_slacks(self) -> Ints:
        total: Ints = self.test_slacks(self._test_blocks).sum(0)
        return total

    def control_slacks(self, bases: int) -> Ints:
        """The same for a control block. Any value is safe, as β's lower bound only prunes."""
        counts = np.array(self.min_frequencies) * self.control.sequences
        fractions = np.maximum(counts / self.control.bases, 1 / BASES_PER_OCCURRENCE) * bases
        return np.asarray(np.maximum(self.relaxation * fractions, 1), np.int64)

    @property
    def is_affordable(self) -> bool:
        return self._unfiltered_tuples <= MOST_UNFILTERED_TUPLES

    def check_affordable(self) -> None:
        if not self.is_affordable:
            raise OptionError(
                f"a substring needs only {self.min_counts.min()} of the {self.test.sequences:,} "
                f"sequences, so the {len(self.test.block_bases):,} blocks would emit about "
                f"{self._unfiltered_tuples:,} substrings; raise --min-frequency or --block-size, "
                "or cut long sequences into peaks"
            )

    @property
    def _unfiltered_tuples(self) -> int:
        return int((self._test_blocks * (self.test_slacks(self._test_blocks) == 0)).sum())

    @property
    def _test_blocks(self) -> Ints:
        return np.array(self.test.block_bases)[:, None]

    def _fractions(self, bases: int | Ints) -> Ints:
        allowed = self.relaxation * (self.min_counts - 1)
        return np.floor(allowed * bases / self.test.bases).astype(np.int64)


def choose_thresholds(
    method: Method, relaxation: float | None, test: SetSize, control: SetSize, *, rare: bool = True
) -> Thresholds:
    """`rare` lowers the default ρ_f of long words in large sets."""
    if method.as_published:
        shortest, longest, growth = 8, 25, 2.0
    else:
        # Two bases past the length at which a word occurs once by chance.
        shortest, longest = 6, max(10, math.ceil(math.log(test.bases, 4)) + 2)
        # Longer controls hold every word more often.
        length_ratio = test.bases / test.sequences / (control.bases / control.sequences)
        growth = DEFAULT_GROWTH * min(1, length_ratio)
    shortest = method.min_length or min(
        shortest, method.max_length or shortest, method.length or shortest
    )
    lengths = range(shortest, (method.max_length or max(shortest, longest)) + 1)
    if method.min_frequency:
        frequencies = [method.min_frequency] * len(lengths)
    elif method.as_published:
        frequencies = [published_frequency(length) for length in lengths]
    else:
        least = _least_count(test, control)
        counts = [min(least, _rare_count(test, n)) if rare else least for n in lengths]
        frequencies = [count / test.sequences for count in counts]
    return Thresholds(
        shortest,
        tuple(frequencies),
        method.min_growth or growth,
        relaxation or (0.1 if method.as_published else 0.8),
        method.both_strands,
        test,
        control,
    )


def _rare_count(test: SetSize, length: int) -> float:
    """Lengths past the first that reaches the floor would only add pieces of repeats."""
    floor = max(LEAST_RARE_COUNT, test.bases // BASES_PER_RARE_OCCURRENCE)
    count = math.ceil(RARE_FOLD * 2 * test.bases / 4**length)
    return max(count, floor) if 4 * count > floor else math.inf


def _least_count(test: SetSize, control: SetSize) -> int:
    """The count at which a word that no control holds becomes significant."""
    test_share = test.bases / (test.bases + control.bases)
    significant = math.log(SIGNIFICANCE) / math.log(test_share)
    wanted = max(significant, test.bases / BASES_PER_OCCURRENCE)
    return max(3, math.ceil(min(wanted, test.sequences / 20)))
