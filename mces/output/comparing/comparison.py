"""What a comparison found, and how it is saved."""

import json
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from mces.core.keywords import names_keywords
from mces.core.matrices import UNIFORM
from mces.io.motifs.writing import meme_text
from mces.motif import Motif
from mces.output.comparing.effects import COLUMNS, ComparedMotif, Effects
from mces.output.folders import COMPARISON, list_files, whole_folder

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """Made by `mces.compare`. It shows itself in a notebook.

    Attributes:
        warnings: What to beware of, such as how many values were missing.

    >>> import mces
    >>> files = "data/example/test.fa", "data/example/control.fa"
    >>> comparison = mces.compare(*files, known="TGASTCA")
    >>> comparison.samples, comparison.unit
    (('test', 'control'), 'log2 enrichment')
    """

    warnings: tuple[str, ...]
    _motifs: tuple[ComparedMotif, ...] = field(repr=False)
    _effects: Effects = field(repr=False)
    _bins: Effects | None = field(repr=False)
    _discovered: tuple[Motif, ...] = field(repr=False)
    _facts: dict[str, Any] = field(repr=False)  # for compare.json

    @property
    def samples(self) -> tuple[str, ...]:
        """The samples' names."""
        return self._effects.samples

    @property
    def unit(self) -> str:
        """What the effects are measured in."""
        return self._effects.unit

    def to_frame(self) -> "pd.DataFrame":
        """The rows of compare.tsv: one for each motif and sample, strongest first."""
        import pandas as pd

        rows = [
            (m.id, m.name, m.group, sample, effect, z, 10**log10_qvalue, m.family, self.unit)
            for m, sample, effect, z, log10_qvalue in self._effects.rows(self._motifs)
        ]
        return pd.DataFrame(rows, columns=list(COLUMNS))

    def _repr_html_(self) -> str:
        from mces.output.comparing.page import notebook_view

        return notebook_view(self._motifs, self._effects, self._bins, self.warnings)

    def _summary(self) -> str:
        from mces.output.comparing.summary import summary_text

        return summary_text(self._motifs, self._effects)

    @names_keywords
    def save(
        self, folder: str | os.PathLike[str], *, force: bool = False, report: bool = True
    ) -> None:
        """Writes the `folder` that `mces compare` writes.

        `force` replaces an earlier comparison. Without `report`, there is no page or heatmap.
        """
        with whole_folder(folder, force, COMPARISON) as draft:
            (draft / "compare.tsv").write_bytes(self._effects.table(self._motifs))
            if self._bins:
                (draft / "bins.tsv").write_bytes(self._bins.table(self._motifs, "bin"))
            if self._facts["parameters"]["discover"]:
                text = meme_text(self._discovered, UNIFORM.tolist(), self._facts["both_strands"])
                (draft / "discovered.meme").write_bytes(text.encode())
            facts = self._facts | {"unit": self.unit, "warnings": self.warnings}
            if report:
                from mces.output.comparing.page import write_report  # slow to import

                write_report(draft, self._motifs, self._effects, self._bins, facts)
            stored = {"format": COMPARISON.format, "format_version": FORMAT_VERSION}
            stored |= facts | {"files": list_files(draft)}
            (draft / COMPARISON.index_file).write_text(
                json.dumps(stored, indent=1, allow_nan=False) + "\n"
            )
