"""Lets a scanning task leave its sites on the cluster, so that they never pass the driver."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mces.sites.scanning import Piece

if TYPE_CHECKING:
    from mces.io.remote.files import Files

SITE_TABLES = ("sites.tsv", "sites.bed")  # in the order of a piece's fields


class Shelved(NamedTuple):
    """One block's part of each table. An empty part has no file."""

    rows: int
    parts: tuple[str | None, ...]


def shelve(pieces: Iterable[Piece], first: int, folder: str, files: "Files") -> Shelved:
    rows = 0
    parts: list[str | None] = []
    with tempfile.TemporaryDirectory(prefix="mces-") as scratch:
        paths = [Path(scratch, f"{name}-{first:012d}") for name in SITE_TABLES]
        with paths[0].open("wb") as table, paths[1].open("wb") as bed:
            for piece in pieces:
                rows += piece.rows.count(b"\n")
                table.write(piece.rows)
                bed.write(piece.bed_rows)
        for path in paths:
            parts.append(uri := f"{folder}/{path.name}" if path.stat().st_size else None)
            if uri:
                files.put_whole(path, uri)
    return Shelved(rows, tuple(parts))
