"""The typed face of the kernels for exact search."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeAlias

from mces import _native
from mces.arrays import Bytes, Floats, Ints

NO_SYMBOL = 255
PADDING = 64
# Tokens from here on are wildcards: FIRST_WILDCARD * (1 + a) + b excludes symbols a and b.
FIRST_WILDCARD = 128
NOTHING = 127
STEM_RULES = ("stemfinder", "mss1", "mss2", "stemming")

# Gets tokens (flat), scores, numbers of sequences, and how many more units are done.
Receiver: TypeAlias = Callable[[Ints, Ints, Ints, int], None]


class Instance(Protocol):
    """See exact.hpp."""

    @property
    def text(self) -> Bytes: ...
    @property
    def windows(self) -> Ints: ...
    @property
    def row_starts(self) -> Ints: ...
    @property
    def length(self) -> int: ...
    @property
    def mismatches(self) -> int: ...
    @property
    def quorum(self) -> int: ...
    @property
    def symbols(self) -> int: ...


class Estimate(NamedTuple):
    """What a search gives instead of rows when it has no receiver, after `effort` nanoseconds."""

    seconds: float
    rows: float


def block_letters(symbols: int) -> int:
    """How many of a motif's last letters one block of EMS-GT spans."""
    return _native.block_letters(symbols)


def search_blocks(
    instance: Instance, prefixes: Ints, depth: int, receiver: Receiver | None, effort: float
) -> Estimate:
    return Estimate(*_native.search_blocks(instance, prefixes, depth, receiver, effort))


def search_neighbours(
    instance: Instance, anchors: Ints, receiver: Receiver | None, effort: float
) -> Estimate:
    return Estimate(*_native.search_neighbours(instance, anchors, receiver, effort))


def search_stems(
    instance: Instance,
    anchors: Ints,
    rule: str,
    pair_costs: Floats,
    to_motifs: bool,
    receiver: Receiver | None,
    effort: float,
) -> Estimate:
    number = STEM_RULES.index(rule)
    return Estimate(
        *_native.search_stems(instance, anchors, number, pair_costs, to_motifs, receiver, effort)
    )


def nearest_windows(instance: Instance, motifs: Bytes) -> tuple[Ints, Ints]:
    """By motif and sequence, the least distance and the first window at it."""
    distances, windows = _native.nearest_windows(instance, motifs)
    return distances.reshape(len(motifs), -1), windows.reshape(len(motifs), -1)
