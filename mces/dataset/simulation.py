"""The paper's planted (l, d) sets (Section III-C), with their truth."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mces.alphabets import Alphabet
from mces.arrays import Bytes, Ints
from mces.core.options import check_whole
from mces.errors import OptionError

_BATCH_LETTERS = 4_000_000


@dataclass(frozen=True, kw_only=True)
class Planting:
    sequences: int = 3000  # t
    sequence_length: int = 200  # n
    motif_length: int = 15  # l
    mismatches: int = 5  # d
    mutation: float = 0.5  # p: the chance that each of an instance's d places differs
    share: float = 0.8  # q: of the test sequences that hold an instance
    alphabet: str = "dna"
    seed: int = 1

    def __post_init__(self) -> None:
        check_whole(self, "sequences", 1, 10**9)
        check_whole(self, "sequence_length", 1, 10**8)
        check_whole(self, "motif_length", 1, self.sequence_length)
        check_whole(self, "mismatches", 0, self.motif_length - 1)
        check_whole(self, "seed", 0, 2**63 - 1)
        for name in ("mutation", "share"):
            if not 0 <= getattr(self, name) <= 1:
                raise OptionError(f"--{name} must be from 0 to 1, not {getattr(self, name)}")
        Alphabet.parse(self.alphabet)

    @property
    def letters(self) -> str:
        return Alphabet.parse(self.alphabet).symbols


@dataclass(frozen=True)
class Batch:
    first: int  # how many sequences come before it
    test: list[str]
    control: list[str]
    holders: Ints  # the test sequences of this batch that got an instance
    starts: Ints


def planted_motif(planting: Planting) -> str:
    return _strings(_motif_codes(planting)[None], planting)[0]


def planted_batches(planting: Planting) -> Iterator[Batch]:
    random = np.random.default_rng([planting.seed, 1])
    motif, symbols = _motif_codes(planting), len(planting.letters)
    step = max(1, _BATCH_LETTERS // planting.sequence_length)
    for first in range(0, planting.sequences, step):
        count = min(step, planting.sequences - first)
        test, control = random.integers(
            symbols, size=(2, count, planting.sequence_length), dtype=np.uint8
        )
        planted = round(planting.share * (first + count)) - round(planting.share * first)
        holders = np.sort(random.permutation(count)[:planted])
        places = random.random((planted, len(motif))).argsort(1) < planting.mismatches
        differs = places & (random.random(places.shape) < planting.mutation)
        instances = (motif + differs * random.integers(1, symbols, places.shape)) % symbols
        starts = random.integers(planting.sequence_length - len(motif) + 1, size=planted)
        test[holders[:, None], starts[:, None] + np.arange(len(motif))] = instances
        yield Batch(first, _strings(test, planting), _strings(control, planting), holders, starts)


def _motif_codes(planting: Planting) -> Bytes:
    random = np.random.default_rng([planting.seed, planting.motif_length])
    return random.integers(len(planting.letters), size=planting.motif_length, dtype=np.uint8)


def _strings(codes: Bytes, planting: Planting) -> list[str]:
    text = (
        np.frombuffer(planting.letters.encode("utf-32-le"), "<u4")[codes]
        .tobytes()
        .decode("utf-32-le")
    )
    return [text[at : at + codes.shape[1]] for at in range(0, len(text), codes.shape[1])]
