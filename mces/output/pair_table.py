"""What `mces.pairs` returns, and what a result holds as its `pairs`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING, Any, Self

from mces.sites.pairs.pair import COLUMNS, Pair, load_pair, pair_table

if TYPE_CHECKING:
    import pandas as pd

_VERSION = 1


@dataclass(frozen=True)
class PairTable:
    """The spacings whose adjusted p-value is at most 0.05. It can be indexed and iterated.

    Attributes:
        pairs: Best first.
        tests: How many pairs of motifs, orientations and gaps the p-values are adjusted for.
        warnings: What to beware of in the input.

    >>> import mces
    >>> mces.pairs("ACAACA,TGAGCG", "data/example/test.fa").to_frame()["gap"].tolist()
    [0]
    """

    pairs: tuple[Pair, ...]
    tests: int
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.pairs)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.pairs)

    def __getitem__(self, index: int) -> Pair:
        return self.pairs[index]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each pair, by its rank from 1, with the columns of pairs.tsv."""
        import pandas as pd

        rows = [[getattr(pair, column) for column in COLUMNS] for pair in self.pairs]
        frame = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="rank"), list(COLUMNS))
        return frame.astype({"same_sites_as": "Int64"})

    def write(self, file: IO[bytes]) -> None:
        """Writes what `mces pairs` prints to `file`, which is open for bytes."""
        file.write(pair_table(self.pairs).encode())

    def _as_json(self) -> dict[str, Any]:
        return {"format_version": _VERSION, "tests": self.tests, "found": list(map(vars, self))}

    @classmethod
    def _of_json(cls, stored: dict[str, Any]) -> Self:
        """Raises KeyError, TypeError or ValueError for what cannot be read."""
        if stored["format_version"] > _VERSION:
            raise ValueError("its pairs are in a later format; upgrade mces")
        return cls(tuple(map(load_pair, stored["found"])), int(stored["tests"]))

    def _repr_html_(self) -> str:
        from mces.output.report.pair_panels import notebook_pairs

        return notebook_pairs(self.pairs, self.warnings)
