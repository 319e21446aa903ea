"""What a run found, and how it is saved and loaded."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Self

import numpy as np

from mces.errors import InputError
from mces.io.folders import RESULT, list_files, whole_folder
from mces.io.motif_files import meme_text
from mces.io.spool import Spool
from mces.io.tables import from_text_cell, motif_table
from mces.motif import Motif

FORMAT_VERSION = 1
_TABLES = ("sites.tsv", "substrings.tsv")


@dataclass(frozen=True, kw_only=True)
class Site:
    """A row of sites.tsv. `record` counts from 1; `start` and `end` are 0-based and half-open."""

    motif: str
    sequence: str
    record: int
    start: int
    end: int
    strand: str
    score: float
    site: str


@dataclass(frozen=True, kw_only=True)
class Result:
    """Made by `mces.discover` or `Result.load`. The dictionaries are those of result.json."""

    motifs: tuple[Motif, ...]
    background: tuple[float, ...]
    warnings: tuple[str, ...]
    parameters: dict[str, Any] = field(repr=False)
    inputs: dict[str, Any] = field(repr=False)
    run: dict[str, Any] = field(repr=False, compare=False)
    _tables: dict[str, Spool] = field(repr=False, compare=False)

    def sites(self) -> Iterator[Site]:
        """The sites in the test sequences, read from disk as they are needed."""
        for motif, name, record, start, end, strand, score, site in self._rows("sites.tsv"):
            yield Site(
                motif=motif,
                sequence=from_text_cell(name),
                record=int(record),
                start=int(start),
                end=int(end),
                strand=strand,
                score=float(score),
                site=site,
            )

    def substrings(self) -> Iterator[tuple[str, int, int]]:
        """The ⟨φ, α, β⟩ that went on to clustering."""
        for substring, test_count, control_count in self._rows("substrings.tsv"):
            yield substring, int(test_count), int(control_count)

    def save(
        self, folder: str | os.PathLike[str], *, force: bool = False, report: bool = True
    ) -> None:
        """Writes the folder that `mces run` writes. `force` replaces an earlier result."""
        with whole_folder(Path(folder), force) as draft:
            both_strands = self.parameters["strand"] == "both"
            meme = meme_text(self.motifs, self.background, both_strands)
            (draft / "motifs.meme").write_bytes(meme.encode())
            (draft / "motifs.tsv").write_bytes(motif_table(self.motifs).encode())
            for name, table in self._tables.items():
                table.copy_to(draft / name)
            if report:
                from mces.report.logos import draw_logos  # slow to import

                draw_logos({m.id: np.array(m.matrix) for m in self.motifs}, draft / "logos")
            stored = self._as_json() | {"files": list_files(draft)}
            (draft / RESULT.index_file).write_text(
                json.dumps(stored, indent=1, allow_nan=False) + "\n"
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Opens a result's folder, or its result.json. Sites need the tables beside that file."""
        file = Path(path) / RESULT.index_file if Path(path).is_dir() else Path(path)
        try:
            stored = json.loads(file.read_bytes())
            if not isinstance(stored, dict) or stored.get("format") != RESULT.format:
                raise InputError(f"{file}: this is not a result of mces")
            if stored["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{file}: its format version is {stored['format_version']}, and this mces "
                    f"reads up to {FORMAT_VERSION}; upgrade mces"
                )
            tables = [file.with_name(name) for name in _TABLES]
            return cls(
                motifs=tuple(map(_load_motif, stored["motifs"])),
                background=tuple(stored["background"]),
                warnings=tuple(stored["warnings"]),
                parameters=stored["parameters"],
                inputs=stored["inputs"],
                run=stored["run"],
                _tables={table.name: Spool.of_file(table) for table in tables if table.exists()},
            )
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}") from None
        except json.JSONDecodeError as error:
            raise InputError(f"{file}, line {error.lineno}: not JSON: {error.msg}") from None
        except KeyError as error:
            raise InputError(f"{file}: the entry {error} is missing") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"{file}: it is damaged: {error}") from None

    def _rows(self, table: str) -> Iterator[list[str]]:
        if table not in self._tables:
            raise InputError(f"{table} was not beside the {RESULT.index_file} that was loaded")
        return self._tables[table].rows()

    def _as_json(self) -> dict[str, Any]:
        return {
            "format": RESULT.format,
            "format_version": FORMAT_VERSION,
            "parameters": self.parameters,
            "inputs": self.inputs,
            "run": self.run,
            "warnings": self.warnings,
            "background": self.background,
            "motifs": [{"consensus": motif.consensus} | asdict(motif) for motif in self.motifs],
        }


def _load_motif(stored: dict[str, Any]) -> Motif:
    values = {entry.name: stored[entry.name] for entry in fields(Motif)}
    matrix = tuple(tuple(map(float, row)) for row in stored["matrix"])
    if not matrix or any(len(row) != 4 for row in matrix):
        raise ValueError(f"the matrix of {stored['id']} does not have four columns")
    values["matrix"] = matrix
    return Motif(**values)
