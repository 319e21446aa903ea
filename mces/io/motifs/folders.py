"""A folder of motif files as one library."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mces.core.matrices import UNIFORM
from mces.errors import InputError
from mces.io.foreign import ForeignFileError
from mces.io.motifs.reading import content_lines, name_of_file, parse_motifs
from mces.io.motifs.stored import MotifFile, StoredMotif
from mces.io.sources import TextFile, files_in

log = logging.getLogger("mces")

_CISBP_TABLES = ("TF_Information.txt", "RBP_Information.txt")
_CISBP_FOLDERS = ("pwms", "pwms_all_motifs")


def motif_files(folder: Path) -> list[Path]:
    """The files to read. CIS-BP's download keeps them one folder down."""
    if any((folder / table).is_file() for table in _CISBP_TABLES):
        folder = next((folder / n for n in _CISBP_FOLDERS if (folder / n).is_dir()), folder)
    return [path for path in files_in(folder) if path.name not in _CISBP_TABLES]


def read_folder(source: str) -> MotifFile:
    """A file in no format of motifs is left out with a warning. A damaged one is an error."""
    whole, parts, others = MotifFile(source, []), [], []
    for path in motif_files(Path(source)):
        if part := _read_file(path):
            parts.append(part)
            whole.motifs.extend(part.motifs)
            whole.check_count()
        else:
            others.append(path.name)
    if others and whole.motifs:
        _warn(source, f"{len(others):,} of its files hold no motifs, such as {others[0]!r}")
    backgrounds = [part.background for part in parts if part.motifs] or [UNIFORM]
    if np.ptp(backgrounds, axis=0).max() > 0.001:
        _warn(source, "its files give different backgrounds, so the uniform one is used")
        backgrounds = [UNIFORM]
    if len(strands := {part.both_strands for part in parts}) > 1:
        _warn(source, "only some of its files are for one strand, so both strands are used")
    return MotifFile(
        source,
        list(_with_cisbp_names(whole.motifs, Path(source))),
        backgrounds[0],
        any(strands),
        without_matrix=sum(part.without_matrix for part in parts),
    ).checked()


def _read_file(path: Path) -> MotifFile | None:
    file = TextFile(str(path))
    try:
        head = file.head()
    except ForeignFileError:
        return None
    if b"\0" in head:  # a logo
        with file.reading():
            return None
    lines = content_lines(file)
    return parse_motifs(lines, name_of_file(file.name)) if lines else None


def _warn(source: str, text: str) -> None:
    log.warning("mces: warning: %s: %s.", source, text)


def _with_cisbp_names(motifs: list[StoredMotif], folder: Path) -> Iterator[StoredMotif]:
    """CIS-BP's matrices have only ids. A table beside them, or one folder up, has the factors."""
    tables = (up / name for up in (folder, folder.resolve().parent) for name in _CISBP_TABLES)
    table = next(filter(Path.is_file, tables), None)
    factors = _factors(table) if table else {}
    for motif in motifs:
        name, family = factors.get(motif.id, (motif.name, motif.family))
        yield replace(motif, name=name, family=family)


def _factors(table: Path) -> dict[str, tuple[str, str]]:
    """By motif. A factor that was measured goes before one that is inferred to share its motif."""
    heading, *rows = [line.text.split("\t") for line in content_lines(TextFile(str(table)))] or [[]]
    kind = table.name.partition("_")[0]
    factors: dict[str, tuple[bool, tuple[str, str]]] = {}
    for cells in (dict(zip(heading, row, strict=False)) for row in rows):
        try:
            identifier, factor = cells["Motif_ID"], (cells[f"{kind}_Name"], cells["Family_Name"])
        except KeyError as error:
            raise InputError(f"{table}: a row lacks CIS-BP's column {error}") from None
        rank = cells.get(f"{kind}_Status") != "D"
        if identifier not in factors or rank < factors[identifier][0]:
            factors[identifier] = rank, factor
    return {identifier: factor for identifier, (_, factor) in factors.items()}
