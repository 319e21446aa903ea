"""The known motifs that are enriched, and how they are saved and loaded."""

import functools
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from mces.core.keywords import names_keywords
from mces.errors import InputError
from mces.known.enriched import COLUMNS, EnrichedMotif, parse_matrix, parse_table
from mces.output.folders import Kind, list_files, whole_folder

if TYPE_CHECKING:
    import pandas as pd

ENRICHMENT = Kind("enrichment", "enrichment.json", "mces-enrichment")
FORMAT_VERSION = 1
TABLE = "enriched.tsv"
_CONTEXT = ("parameters", "inputs", "known", "run")


@dataclass(frozen=True, kw_only=True)
class Enrichment:
    """Every motif of a library, tested for enrichment. Made by `mces.enrich` or by a run.

    Attributes:
        background: The frequencies of A, C, G and T that sites are scored against.
        warnings: What to beware of.
        parameters, inputs, known, run: The options, the sets, the library and the runner, as
            enrichment.json has them.

    >>> import mces
    >>> found = mces.enrich("data/peaks.narrowPeak", genome="data/genome.fa.gz", taxon="fungi")
    >>> len(found.motifs) == found.known["motifs"] == len(found.to_frame())
    True
    """

    background: tuple[float, ...]
    warnings: tuple[str, ...]
    parameters: dict[str, Any] = field(repr=False)
    inputs: dict[str, Any] = field(repr=False)
    known: dict[str, Any] = field(repr=False)
    run: dict[str, Any] = field(repr=False, compare=False)
    _table: str = field(repr=False)
    # For the page: "matrices" by id, and "notes" on how the sets were made comparable.
    _details: dict[str, Any] = field(repr=False, compare=False)
    _table_name: str = field(default=TABLE, repr=False, compare=False)

    @property
    def motifs(self) -> tuple[EnrichedMotif, ...]:
        """The rows of enriched.tsv, best first."""
        return self._rows

    @functools.cached_property
    def _rows(self) -> tuple[EnrichedMotif, ...]:
        try:
            motifs = parse_table(self._table)
            if len(motifs) != self.known["motifs"]:
                raise ValueError(f"it has {len(motifs):,} of {self.known['motifs']:,} rows")
        except KeyError as error:
            raise InputError(f"{self._table_name}: the column {error} is missing") from None
        except ValueError as error:
            raise InputError(f"{self._table_name}: it is damaged: {error}") from None
        return motifs

    def __repr__(self) -> str:
        enriched = [motif.group for motif in self.motifs if motif.is_significant]
        return (
            f"<Enrichment: {len(enriched):,} of {len(self.motifs):,} known motifs, "
            f"in {len(set(enriched)):,} groups>"
        )

    def to_frame(self) -> "pd.DataFrame":
        """The rows and columns of enriched.tsv."""
        import pandas as pd

        rows = [[getattr(motif, column) for column in COLUMNS] for motif in self.motifs]
        return pd.DataFrame(rows, columns=COLUMNS).astype({"central_window": "Int64"})

    def _repr_html_(self) -> str:
        from mces.output.report.known import notebook_groups

        return notebook_groups(self)

    @names_keywords
    def save(
        self, folder: str | os.PathLike[str], *, force: bool = False, report: bool = True
    ) -> None:
        """Writes the folder that `mces enrich` writes.

        Args:
            folder: It appears whole or not at all.
            force: Replace an earlier enrichment there. Other files are never replaced.
            report: Also write the page.
        """
        with whole_folder(folder, force, ENRICHMENT) as draft:
            (draft / TABLE).write_bytes(self._table.encode())
            if report:
                from mces.output.report.page import enrichment_page

                (draft / "report.html").write_bytes(enrichment_page(self, list_files(draft)))
            stored = {"format": ENRICHMENT.format} | self._as_json()
            stored |= {name: getattr(self, name) for name in _CONTEXT}
            stored |= {"files": list_files(draft)}
            text = json.dumps(stored, indent=1, allow_nan=False) + "\n"
            (draft / ENRICHMENT.index_file).write_text(text)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Opens the `path` that `save` wrote: the folder, or its enrichment.json."""
        file = Path(path) / ENRICHMENT.index_file if Path(path).is_dir() else Path(path)
        try:
            stored = json.loads(file.read_bytes())
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: not JSON: {error}") from None
        if not isinstance(stored, dict) or stored.get("format") != ENRICHMENT.format:
            raise InputError(f"{file}: this is not an enrichment of mces")
        loaded = cls._beside(file, stored, stored)
        loaded.motifs  # noqa: B018 (a damaged table is an error now)
        return loaded

    @classmethod
    def _beside(cls, file: Path, stored: dict[str, Any], context: dict[str, Any]) -> Self:
        """From what `_as_json` put in `file`, and the table beside it."""
        table = file.with_name(TABLE)
        try:
            if stored["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{file}: its enrichment has format version {stored['format_version']}, and "
                    f"this mces reads up to {FORMAT_VERSION}; upgrade mces"
                )
            details = {"notes": list(stored["notes"]), "matrices": dict(stored["matrices"])}
            for text in stored["matrices"].values():
                parse_matrix(text)
            return cls(
                background=tuple(map(float, stored["background"])),
                warnings=tuple(stored["warnings"]),
                **{name: dict(context[name]) for name in _CONTEXT},
                _table=table.read_bytes().decode("utf-8-sig", "replace"),
                _details=details,
                _table_name=str(table),
            )
        except OSError as error:
            raise InputError(f"{table}: {error.strerror}") from None
        except KeyError as error:
            raise InputError(f"{file}: the entry {error} is missing") from None
        except (TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{file}: it is damaged: {error}") from None

    def _as_json(self) -> dict[str, Any]:
        own = {"background": self.background, "warnings": self.warnings}
        return {"format_version": FORMAT_VERSION} | own | self._details
