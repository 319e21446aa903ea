"""The page that leads to each input's report. Like the table, it is made anew from the state."""

import logging
import os
import urllib.parse
from collections.abc import Iterable
from pathlib import Path

from mces.batch.table import Row
from mces.errors import OutputError
from mces.io.tables import from_text_cell
from mces.output.folders import write_whole

log = logging.getLogger("mces")

_MARK = b'<meta name="generator" content="mces">'


def write_index(path: Path, rows: Iterable[Row], table: str, draft: Path) -> None:
    """Writes nothing if nothing has changed, or if the page there is the user's own."""
    from mces.output.report.templating import render

    def link(row: Row, *choices: str) -> str | None:
        for choice in choices if row.folder else ():
            if os.path.exists(path.parent / row.folder / choice):  # noqa: PTH110 (never raises)
                return urllib.parse.quote(os.fsencode(f"./{row.folder}/{choice}"))
        return None

    entries = [
        (
            row,
            link(row, "report.html", "motifs.tsv"),
            link(row, "logos/motif_1.svg"),
            _first_name(path.parent, row),
        )
        for row in rows
    ]
    content = render("index.html", entries=entries, table=table).encode()
    try:
        with path.open("rb") as file:
            earlier = file.read(len(content) + 1)
    except FileNotFoundError:
        earlier = _MARK
    except IsADirectoryError:
        earlier = b""
    except OSError as error:
        raise OutputError(f"{path}: {error.strerror}") from None
    if _MARK not in earlier:
        log.info("%s is not the batch's page, and is left as it is", path)
    elif earlier != content:
        write_whole(path, content, draft)


def _first_name(results: Path, row: Row) -> str:
    """The known motif that the first motif resembles most."""
    try:
        with (results / row.folder / "matches.tsv").open(encoding="utf-8") as file:
            _, first = file.readline(), file.readline()
        motif, _, name, *_ = first.split("\t")
    except (OSError, ValueError):
        return ""
    return from_text_cell(name) if row.folder and motif == "motif_1" else ""
