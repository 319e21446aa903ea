"""The one pass over an input: it makes the blocks, and a bounded summary for the driver."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mces.arrays import Ints
from mces.dataset.blocks import Block, cut_blocks
from mces.dataset.sampling import Draw, Sampler
from mces.errors import InputError
from mces.io.fasta import DNA, MASKED_DNA, Letters
from mces.io.sources import Source

MOST_SEQUENCES = 100_000_000


@dataclass(frozen=True)
class Intake:
    """How to take in one set."""

    is_test: bool
    shuffle: bool  # whether each block gets a shuffled control block
    block_size: int
    seed: int
    both_strands: bool
    mask_lower_case: bool = False


@dataclass(frozen=True)
class SetSummary:
    name: str
    sha256: str
    sequences: int
    block_bases: tuple[int, ...]
    base_counts: Ints
    lengths: Counter[int]
    unknown_sequences: int
    draw: Draw

    @property
    def bases(self) -> int:
        return sum(self.block_bases)

    @property
    def gc_content(self) -> float:
        return float(self.base_counts[1:3].sum() / self.base_counts.sum())

    def length_at(self, fraction: float) -> int:
        """The least length that this fraction of the sequences does not exceed."""
        lengths, counts = np.array(sorted(self.lengths.items())).T
        return int(lengths[np.searchsorted(np.cumsum(counts), fraction * self.sequences)])

    @property
    def duplicates(self) -> int:
        """Exact and near duplicates of other sequences; an estimate for a set beyond the sample."""
        duplicates = self.draw.records - len(self.draw.sequences)
        return (
            round(duplicates * self.sequences / self.draw.records)
            if self.draw.is_partial
            else duplicates
        )


def letters_for(mask_lower_case: bool) -> Letters:
    return MASKED_DNA if mask_lower_case else DNA


def check_count(source: Source, sequences: int) -> None:
    if sequences > MOST_SEQUENCES:
        raise InputError(
            f"{source.name}: it has more than the limit of {MOST_SEQUENCES:,} sequences; "
            "if these are reads, call peaks first"
        )


def take_in(source: Source, intake: Intake, store: Callable[[Block], None]) -> SetSummary:
    sampler = Sampler(intake.seed, intake.both_strands)
    base_counts = np.zeros(4, np.int64)
    block_bases = []
    lengths: Counter[int] = Counter()
    done = unknown = 0
    batches = source.batches(letters_for(intake.mask_lower_case))
    for sequences in cut_blocks(batches, intake.block_size):
        check_count(source, done + len(sequences))
        store(Block(intake.is_test, done, sequences))
        if intake.shuffle:
            store(Block(False, done, sequences.shuffled(intake.seed)))
        sampler.add(sequences)
        base_counts += sequences.base_counts()
        block_bases.append(sequences.bases)
        lengths.update(sequences.lengths.tolist())
        unknown += int(sequences.are_unknown().sum())
        done += len(sequences)
    if not done:
        raise InputError(f"{source.name}: there are no sequences in it")
    if not base_counts.any():
        masked = " in upper case; leave out --mask-lower-case" if intake.mask_lower_case else ""
        raise InputError(f"{source.name}: its {done:,} sequences hold no A, C, G or T{masked}")
    return SetSummary(
        source.name,
        source.sha256,
        done,
        tuple(block_bases),
        base_counts,
        lengths,
        unknown,
        sampler.draw(),
    )
