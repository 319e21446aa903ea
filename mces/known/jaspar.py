"""JASPAR's CORE collection, from the database that the pyjaspar package ships."""

import contextlib
import functools
import importlib.util
import logging
import re
import sqlite3
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from mces.arrays import Floats
from mces.io.motifs.reading import MotifFile, StoredMotif

log = logging.getLogger("mces")

_Answer = TypeVar("_Answer")

RELEASE = "2026"
_ID = re.compile(r"((?:MA|UN)\d{4})\.\d")
_LATEST_VERSIONS = """
    select ID, BASE_ID || '.' || max(VERSION), NAME from MATRIX
    where COLLECTION = 'CORE' group by BASE_ID order by BASE_ID
"""
_TAGS = "select ID, VAL from MATRIX_ANNOTATION where TAG = ? order by LOCAL_ID desc"
_COUNTS = "select val from MATRIX_DATA where ID = ? order by row, col"


@functools.cache
def load_jaspar() -> MotifFile | None:
    """None without the extra. pyjaspar's own listing takes seconds, and these queries do not."""
    motifs = _query(_core_motifs)
    return MotifFile(f"JASPAR {RELEASE} CORE", motifs, is_file=False) if motifs else None


def annotated(motifs: list[StoredMotif]) -> list[StoredMotif]:
    """With the family and taxon of each that has JASPAR's id, which JASPAR's files leave out."""
    ids = [_ID.match(motif.id) for motif in motifs]
    tags = (_query(_tags_by_id) if any(ids) else None) or {}
    return [
        replace(motif, family=motif.family or own[0], taxon=motif.taxon or own[1])
        if (own := tags.get(match[1] if match else ""))
        else motif
        for motif, match in zip(motifs, ids, strict=True)
    ]


def _query(read: Callable[[sqlite3.Connection], _Answer]) -> _Answer | None:
    package = importlib.util.find_spec("pyjaspar")
    if not (package and package.origin):
        return None
    path = Path(package.origin).with_name("data") / f"JASPAR{RELEASE}.sqlite"
    try:
        with contextlib.closing(
            sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)
        ) as tables:
            return read(tables)
    except sqlite3.Error as error:
        log.warning("mces: warning: %s: %s; install mces[jaspar] to name motifs", path, error)
        return None


def _core_motifs(tables: sqlite3.Connection) -> list[StoredMotif]:
    families, taxa = _tags(tables)
    return [
        StoredMotif(
            id=identifier,
            name=name,
            matrix=_matrix(tables.execute(_COUNTS, [key]).fetchall()),
            family=families.get(key) or "",
            taxon=taxa.get(key) or "",
        )
        for key, identifier, name in tables.execute(_LATEST_VERSIONS).fetchall()
    ]


def _tags_by_id(tables: sqlite3.Connection) -> dict[str, tuple[str, str]]:
    families, taxa = _tags(tables)
    return {
        base_id: (families.get(key) or "", taxa.get(key) or "")
        for key, base_id in tables.execute("select ID, BASE_ID from MATRIX order by VERSION")
    }


def _tags(tables: sqlite3.Connection) -> list[dict[int, str]]:
    return [dict(tables.execute(_TAGS, [tag])) for tag in ("family", "tax_group")]


def _matrix(values: list[tuple[float]]) -> Floats:
    counts = np.array(values).reshape(4, -1).T + 1e-9
    return np.asarray(counts / counts.sum(1, keepdims=True))
