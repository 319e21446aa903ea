"""What `mces.scan` returns."""

import csv
import io
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import IO, TYPE_CHECKING

from mces.io.spool import Spool
from mces.motif import Motif
from mces.result import Site

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = 10


@dataclass(frozen=True, repr=False, eq=False)
class SiteTable:
    """The sites of a scan, in order of record and start. They stay on disk until they are read.

    Iterating gives each as a `Site`, and `len` counts them.

    Attributes:
        motifs: With the thresholds that were used.
        warnings: What to beware of in the input.

    >>> import mces
    >>> sites = mces.scan("TGASTCA", ["ccTGACTCAcc", "cccc"])
    >>> len(sites), sites.to_frame()["start"].tolist()
    (1, [2])
    """

    motifs: tuple[Motif, ...]
    warnings: tuple[str, ...]
    _table: Spool = field(repr=False)
    _count: int

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Site]:
        return map(Site._of_row, self._table.rows())

    def __repr__(self) -> str:
        return f"<SiteTable of {len(self):,} sites of {len(self.motifs):,} motifs>"

    def to_frame(self) -> "pd.DataFrame":
        """A row for each site, with the columns of sites.tsv."""
        import pandas as pd

        frame = pd.read_csv(
            io.BytesIO(b"".join(self._table.chunks())),
            sep="\t",
            dtype={column.name: column.type for column in fields(Site)},
            na_filter=False,
            quoting=csv.QUOTE_NONE,
        )
        for name in ("motif", "sequence"):
            frame[name] = frame[name].str.removeprefix("'")
        return frame

    def write(self, file: IO[bytes]) -> None:
        """Writes what `mces scan` prints to `file`, which is open for bytes."""
        file.writelines(self._table.chunks())

    def _repr_html_(self) -> str:
        from mces.output.report.templating import render

        shown = list(itertools.islice(self, _SHOWN))
        return render("sites.html", table=self, shown=shown)
