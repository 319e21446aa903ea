"""JASPAR's CORE collection, from the database that the pyjaspar package ships."""

import contextlib
import functools
import importlib.util
import logging
import sqlite3
from pathlib import Path

import numpy as np

from mces.arrays import Floats
from mces.io.motifs.reading import MotifFile, StoredMotif

log = logging.getLogger("mces")

RELEASE = "2026"
_LATEST_VERSIONS = """
    select ID, BASE_ID || '.' || max(VERSION), NAME from MATRIX
    where COLLECTION = 'CORE' group by BASE_ID order by BASE_ID
"""
_TAGS = "select ID, VAL from MATRIX_ANNOTATION where TAG = ? order by LOCAL_ID desc"
_COUNTS = "select val from MATRIX_DATA where ID = ? order by row, col"


@functools.cache
def load_jaspar() -> MotifFile | None:
    """None without the extra. pyjaspar's own listing takes seconds, and these queries do not."""
    package = importlib.util.find_spec("pyjaspar")
    if not (package and package.origin):
        return None
    path = Path(package.origin).with_name("data") / f"JASPAR{RELEASE}.sqlite"
    try:
        with contextlib.closing(
            sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)
        ) as tables:
            families, taxa = (dict(tables.execute(_TAGS, [tag])) for tag in ("family", "tax_group"))
            motifs = [
                StoredMotif(
                    id=identifier,
                    name=name,
                    matrix=_matrix(tables.execute(_COUNTS, [key]).fetchall()),
                    family=families.get(key) or "",
                    taxon=taxa.get(key) or "",
                )
                for key, identifier, name in tables.execute(_LATEST_VERSIONS).fetchall()
            ]
    except sqlite3.Error as error:
        log.warning("mces: warning: %s: %s; install mces[jaspar] to name motifs", path, error)
        return None
    return MotifFile(f"JASPAR {RELEASE} CORE", motifs, is_file=False)


def _matrix(values: list[tuple[float]]) -> Floats:
    counts = np.array(values).reshape(4, -1).T + 1e-9
    return np.asarray(counts / counts.sum(1, keepdims=True))
