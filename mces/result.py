"""What a run found, and how it is saved and loaded."""

import json
import os
from collections.abc import Iterator
from dataclasses import MISSING, asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mces.alphabets import letters_of
from mces.core.keywords import names_keywords
from mces.errors import InputError
from mces.io.motifs.writing import homer_text, jaspar_text, meme_text
from mces.io.spool import Spool
from mces.io.tables import from_text_cell
from mces.motif import OUTSIDE_RESULTS, KnownMatch, Motif
from mces.output.enrichment import TABLE as ENRICHED
from mces.output.enrichment import Enrichment
from mces.output.folders import RESULT, list_files, whole_folder
from mces.output.pair_table import PairTable
from mces.output.tables import match_table, motif_table
from mces.output.track import TRACK, track_chunks
from mces.sites.pairs.pair import pair_table

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_TABLES = ("sites.tsv", "substrings.tsv", "sites.bed")
_FRAME_COLUMNS = (
    "consensus width test_share control_share enrichment pvalue evalue log10_evalue threshold "
    "test_sequences control_sequences sites repeat"
)
_LATER_FRAME_COLUMNS = (
    "enrichment_low enrichment_high log10_centrality_pvalue central_window log10_strength_pvalue"
)


@dataclass(frozen=True, kw_only=True)
class Site:
    """A row of sites.tsv.

    Attributes:
        motif: The motif's id.
        sequence: The sequence's name.
        record: The sequence's number in the input, from 1.
        start: The site's first base on the given strand, from 0.
        end: One past its last base.
        strand: "+" or "-".
        score: Its log2 odds against the background.
        site: Its bases, as the motif reads them.

    >>> import mces
    >>> site = next(mces.discover("data/example/test.fa", max_motifs=1, known=False).sites())
    >>> site.motif, site.end - site.start == len(site.site)
    ('motif_1', True)
    """

    motif: str
    sequence: str
    record: int
    start: int
    end: int
    strand: str
    score: float
    site: str

    @classmethod
    def _of_row(cls, row: list[str]) -> Self:
        motif, name, record, start, end, strand, score, site = row
        return cls(
            motif=from_text_cell(motif),
            sequence=from_text_cell(name),
            record=int(record),
            start=int(start),
            end=int(end),
            strand=strand,
            score=float(score),
            site=site,
        )


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a run found. `mces.discover` and `Result.load` make one.

    Attributes:
        motifs: In rank order.
        background: The frequencies of A, C, G and T that scores are against.
        warnings: What to beware of in the inputs.
        parameters: The options. This and the dictionaries below are those of result.json.
        inputs: Each set's name, checksum, size and composition.
        run: The runner, times and versions.
        known: The library that the motifs were named after, or None.
        positions: Each motif's sites by distance from the summit.
        enrichment: Every motif of that library, tested as by `mces.enrich`, or None.
        pairs: The spacings that the motifs keep, as from `mces.pairs`. None in an early result.

    >>> import mces, tempfile
    >>> result = mces.discover("data/example/test.fa", max_motifs=1, known=False)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result.save(f"{folder}/out", report=False)
    ...     Result.load(f"{folder}/out") == result
    True
    """

    motifs: tuple[Motif, ...]
    background: tuple[float, ...]
    warnings: tuple[str, ...]
    parameters: dict[str, Any] = field(repr=False)
    inputs: dict[str, Any] = field(repr=False)
    run: dict[str, Any] = field(repr=False, compare=False)
    _tables: dict[str, Spool] = field(repr=False, compare=False)
    known: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    positions: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    enrichment: Enrichment | None = field(default=None, repr=False, compare=False)
    pairs: PairTable | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        rna = _is_rna(self.inputs)
        motifs = tuple(replace(motif, background=self.background, rna=rna) for motif in self.motifs)
        object.__setattr__(self, "motifs", motifs)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # the motifs in early pickles lack their background

    def to_frame(self) -> "pd.DataFrame":
        """A row for each motif, by id, with the known motif that it resembles most."""
        import pandas as pd

        columns, later = _FRAME_COLUMNS.split(), _LATER_FRAME_COLUMNS.split()
        rows = [
            [getattr(motif, column) for column in columns]
            + next(([m.name, m.id, m.similarity] for m in motif.matches), [None] * 3)
            + [getattr(motif, column) for column in later]
            for motif in self.motifs
        ]
        index = pd.Index([motif.id for motif in self.motifs], name="id")
        names = [*columns, "known_name", "known_id", "similarity", *later]
        return pd.DataFrame(rows, index, names)

    def _repr_html_(self) -> str:
        from mces.output.report.page import notebook_table

        return notebook_table(self)

    def sites(self) -> Iterator[Site]:
        """The sites in the test sequences, read from disk as they are needed."""
        yield from map(Site._of_row, self._rows("sites.tsv"))

    def substrings(self) -> Iterator[tuple[str, int, int]]:
        """The ⟨φ, α, β⟩ that went on to clustering."""
        for substring, test_count, control_count in self._rows("substrings.tsv"):
            yield substring, int(test_count), int(control_count)

    @names_keywords
    def save(
        self, folder: str | os.PathLike[str], *, force: bool = False, report: bool = True
    ) -> None:
        """Writes the folder that `mces run` writes.

        Args:
            folder: It appears whole or not at all.
            force: Replace an earlier result there. A folder with other files is never replaced.
            report: Also draw the logos and report.html.
        """
        with whole_folder(folder, force) as draft:
            both_strands = self.parameters["strand"] == "both"
            texts = {
                "motifs.meme": meme_text(self.motifs, self.background, both_strands),
                "motifs.homer": homer_text(self.motifs, self.background),
                "motifs.jaspar": jaspar_text(self.motifs),
                "motifs.tsv": motif_table(self.motifs),
            }
            if self.known:
                texts["matches.tsv"] = match_table(self.motifs, self.enrichment)
            if self.enrichment:
                texts[ENRICHED] = self.enrichment._table
            if self.pairs is not None:
                texts["pairs.tsv"] = pair_table(self.pairs.pairs)
            for name, text in texts.items():
                (draft / name).write_bytes(text.encode())
            for name, table in self._tables.items():
                table.copy_to(draft / name)
            if TRACK not in self._tables and (bed := self._tables.get("sites.bed")):
                with (draft / TRACK).open("wb") as file:
                    file.writelines(track_chunks(bed.chunks(), self.motifs, self.background))
            if report:
                from mces.output.report.logos import draw_logos
                from mces.output.report.page import report_page

                page = report_page(self, list_files(draft), self.enrichment, self.pairs)
                (draft / "report.html").write_bytes(page)
                matrices = {motif.id: np.array(motif.matrix) for motif in self.motifs}
                draw_logos(matrices, draft / "logos", letters_of(_is_rna(self.inputs)))
            stored = self._as_json() | {"files": list_files(draft)}
            (draft / RESULT.index_file).write_text(
                json.dumps(stored, indent=1, allow_nan=False) + "\n"
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Opens `path`: a result's folder, or its result.json. Sites need the tables beside it."""
        file = Path(path) / RESULT.index_file if Path(path).is_dir() else Path(path)
        try:
            tables = [file.with_name(name) for name in _TABLES]
            spools = {table.name: Spool.of_file(table) for table in tables if table.exists()}
            stored = parse_result(file.read_bytes(), str(file))
            own = stored.pop("enrichment")
            if own and file.with_name(ENRICHED).exists():
                stored["enrichment"] = Enrichment._beside(file, own, stored)
            return cls(**stored, _tables=spools)
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}") from None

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
            "known": self.known,
            "positions": self.positions,
            "motifs": list(map(_store_motif, self.motifs)),
            "enrichment": self.enrichment and self.enrichment._as_json(),
            "pairs": None if self.pairs is None else self.pairs._as_json(),
        }


def parse_result(content: bytes, file: str) -> dict[str, Any]:
    """The public fields of a `Result`. Entries that early files lack have defaults."""
    try:
        stored = json.loads(content)
        if not isinstance(stored, dict) or stored.get("format") != RESULT.format:
            raise InputError(f"{file}: this is not a result of mces")
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{file}: its format version is {stored['format_version']}, and this mces "
                f"reads up to {FORMAT_VERSION}; upgrade mces"
            )
        rna = _is_rna(dict(stored["inputs"]))
        return {
            "motifs": tuple(replace(_load_motif(motif), rna=rna) for motif in stored["motifs"]),
            "background": _load_matrix([stored["background"]], "the background")[0],
            "warnings": tuple(stored["warnings"]),
            **{name: dict(stored[name]) for name in ("parameters", "inputs", "run")},
            **{name: stored.get(name) for name in ("known", "positions", "enrichment")},
            "pairs": stored.get("pairs") and PairTable._of_json(stored["pairs"]),
        }
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not JSON: {error.msg}") from None
    except KeyError as error:
        raise InputError(f"{file}: the entry {error} is missing") from None
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{file}: it is damaged: {error}") from None


def _is_rna(inputs: dict[str, Any]) -> bool:
    return isinstance(test := inputs.get("test"), dict) and bool(test.get("rna"))


def _store_motif(motif: Motif) -> dict[str, Any]:
    entries = {"consensus": motif.consensus} | asdict(motif)
    return {name: value for name, value in entries.items() if name not in OUTSIDE_RESULTS}


def _load_motif(stored: dict[str, Any]) -> Motif:
    values = {
        entry.name: stored[entry.name]
        for entry in fields(Motif)
        if entry.name not in ("matches", *OUTSIDE_RESULTS)
        and (entry.name in stored or entry.default is MISSING)
    }
    values["matrix"] = _load_matrix(stored["matrix"], f"the matrix of {stored['id']}")
    values["threshold"] = float(stored["threshold"])
    return Motif(**values, matches=tuple(map(_load_match, stored.get("matches", ()))))


def _load_match(stored: dict[str, Any]) -> KnownMatch:
    values = {entry.name: stored[entry.name] for entry in fields(KnownMatch)}
    values["matrix"] = _load_matrix(stored["matrix"], f"the matrix of {stored['id']}")
    return KnownMatch(**values)


def _load_matrix(rows: list[list[float]], what: str) -> tuple[tuple[float, ...], ...]:
    matrix = tuple(tuple(map(float, row)) for row in rows)
    if not matrix or any(len(row) != 4 for row in matrix):
        raise ValueError(f"{what} does not have four columns")
    if not all(0 <= value <= 1 for row in matrix for value in row):
        raise ValueError(f"{what} has a value that is no probability")
    return matrix
