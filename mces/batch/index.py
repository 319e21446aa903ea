"""The page that leads to each input's report. Like the table, it is made anew from the state."""

import hashlib
import logging
import os
import urllib.parse
from collections.abc import Iterable
from pathlib import Path

from mces.batch.state import Compared
from mces.batch.table import Row
from mces.errors import OutputError
from mces.io.tables import from_text_cell
from mces.output.folders import write_whole
from mces.version import VERSION

log = logging.getLogger("mces")

_MARK = b'<meta name="generator" content="mces">'
_SEAL = b"<!-- checksum "
_LONGEST_PAGE = 100_000_000


def write_index(
    path: Path, rows: Iterable[Row], table: str, compared: tuple[str, Compared] | None, draft: Path
) -> None:
    """Renders nothing if nothing has changed, or if the page there is the user's own."""

    def link(folder: str, *choices: str) -> str | None:
        for choice in choices if folder else ():
            if os.path.exists(path.parent / folder / choice):  # noqa: PTH110 (never raises)
                return urllib.parse.quote(os.fsencode(f"./{folder}/{choice}"))
        return None

    entries = [
        (
            row,
            link(row.folder, "report.html", "motifs.tsv"),
            link(row.folder, "logos/motif_1.svg"),
            _first_name(path.parent, row),
        )
        for row in rows
    ]
    values: dict[str, object] = {"entries": entries, "table": table, "comparison": None}
    if compared:
        folder, last = compared
        pages = ("report.html", "compare.tsv") if last.signature and not last.note else ()
        values["comparison"] = link(folder, *pages), last.note
    try:
        with path.open("rb") as file:
            earlier = file.read(_LONGEST_PAGE)
    except FileNotFoundError:
        earlier = _MARK
    except IsADirectoryError:
        earlier = b""
    except OSError as error:
        raise OutputError(f"{path}: {error.strerror}") from None
    if _MARK not in earlier:
        log.info("%s is not the batch's page, and is left as it is", path)
    elif earlier != _sealed(earlier.rpartition(_SEAL)[0], values):
        from mces.output.report.templating import render

        write_whole(path, _sealed(render("index.html", **values).encode(), values), draft)


def _sealed(page: bytes, values: dict[str, object]) -> bytes:
    """With a checksum of the page and of what it was made from, which shows if either changes."""
    digest = hashlib.sha256(ascii((VERSION, values)).encode() + page).hexdigest()
    return b"%b%b%b -->\n" % (page, _SEAL, digest.encode())


def _first_name(results: Path, row: Row) -> str:
    """The known motif that the first motif resembles most."""
    try:
        with (results / row.folder / "matches.tsv").open(encoding="utf-8") as file:
            _, first = file.readline(), file.readline()
        motif, _, name, *_ = first.split("\t")
    except (OSError, ValueError):
        return ""
    return from_text_cell(name) if row.folder and motif == "motif_1" else ""
