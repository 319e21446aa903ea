"""The one pass over an input: it makes the blocks, and a bounded summary for the driver."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from mces.arrays import Ints
from mces.dataset.blocks import Block, cut_blocks
from mces.dataset.sampling import SAMPLE_BASES, Draw, Sampler
from mces.errors import InputError
from mces.io.fasta import DNA, MASKED_DNA, Letters, Seen
from mces.io.parts import joint_checksum
from mces.io.sources import Parts, Source, joint_seen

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
    seen: Seen = field(default_factory=Seen)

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


class Survey:
    """What has been seen of a set. Tasks each survey a piece of it, and a reducer joins them."""

    def __init__(self, intake: Intake, sample_bases: int = SAMPLE_BASES) -> None:
        self._intake = intake
        self.sampler = Sampler(intake.seed, intake.both_strands, sample_bases)
        self.sequences = self._unknown = 0
        self._base_counts = np.zeros(4, np.int64)
        self._block_bases: list[int] = []
        self._lengths: Counter[int] = Counter()
        self._checksums: list[str] = []
        self._seen: list[Seen] = []

    def read(self, source: Source, store: Callable[[Block], None]) -> None:
        intake = self._intake
        batches = source.batches(letters_for(intake.mask_lower_case))
        for sequences in cut_blocks(batches, intake.block_size):
            check_count(source, self.sequences + len(sequences))
            store(Block(intake.is_test, self.sequences, sequences))
            if intake.shuffle:
                store(Block(False, self.sequences, sequences.shuffled(intake.seed)))
            self.sampler.add(sequences)
            self._base_counts += sequences.base_counts()
            self._block_bases.append(sequences.bases)
            self._lengths.update(sequences.lengths.tolist())
            self._unknown += int(sequences.are_unknown().sum())
            self.sequences += len(sequences)
        files = source.files if isinstance(source, Parts) else [source]
        self._checksums += [file.sha256 for file in files]
        self._seen.append(source.seen)

    def absorb(self, later: "Survey") -> None:
        self.sampler.absorb(later.sampler)
        self.sequences += later.sequences
        self._unknown += later._unknown
        self._base_counts += later._base_counts
        self._block_bases += later._block_bases
        self._lengths += later._lengths
        self._checksums += later._checksums
        self._seen += later._seen

    def summary(self, source: Source) -> SetSummary:
        check_count(source, self.sequences)
        if not self.sequences:
            raise InputError(f"{source.name}: there are no sequences in it")
        if not self._base_counts.any():
            masked = " in upper case; leave out --mask-lower-case" * self._intake.mask_lower_case
            raise InputError(
                f"{source.name}: its {self.sequences:,} sequences hold no A, C, G or T{masked}"
            )
        return SetSummary(
            source.name,
            joint_checksum(self._checksums),
            self.sequences,
            tuple(self._block_bases),
            self._base_counts,
            self._lengths,
            self._unknown,
            self.sampler.draw(),
            joint_seen(self._seen),
        )


def take_in(source: Source, intake: Intake, store: Callable[[Block], None]) -> SetSummary:
    survey = Survey(intake)
    survey.read(source, store)
    return survey.summary(source)
