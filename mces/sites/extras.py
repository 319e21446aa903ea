"""Other tallies of the blocks, which go along with the scanning job and so save a job each."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from mces.dataset.blocks import Block


class ExtraTally(Protocol):
    @property
    def of_block(self) -> Callable[[Block], Any]:
        """It travels to the tasks as a pickle."""

    def add(self, value: Any, /) -> None:
        """Takes what that gave for each block, in any order. Values with a `plus` method may
        come added up, for several blocks of one set.
        """


class Extra(NamedTuple):
    number: int  # of the tally
    scanned: int
    value: Any

    def plus(self, other: "Extra") -> "Extra":
        return Extra(self.number, self.scanned + other.scanned, self.value.plus(other.value))
