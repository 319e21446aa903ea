"""The table of all inputs. It is for the user, and is made anew from the state."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mces.errors import OutputError
from mces.io.tables import as_text_cell, one_line
from mces.output.folders import write_whole

# A spreadsheet may have saved the table again, with a byte order mark and quotes.
_HEADER = re.compile(rb'(\xef\xbb\xbf)?"?input"?\t"?state"?\t')


class Row(NamedTuple):
    input: str
    state: str
    first_motif: str = ""
    evalue: str = ""
    folder: str = ""
    control: str = ""
    finished: str = ""
    note: str = ""


def write_table(path: Path, rows: Iterable[Row], draft: Path) -> None:
    """Writes nothing if nothing has changed."""
    content = b"".join(
        b"\t".join(as_text_cell(one_line(cell).encode()) for cell in row) + b"\n"
        for row in (Row._fields, *rows)
    )
    try:
        with path.open("rb") as file:
            earlier = file.read(len(content) + 1)
    except FileNotFoundError:
        earlier = b""
    except OSError as error:
        raise OutputError(f"{path}: {error.strerror}") from None
    if earlier and not _HEADER.match(earlier):
        raise OutputError(f"{path}: this is not the batch's table, which goes here; rename it")
    if earlier != content:
        write_whole(path, content, draft)
