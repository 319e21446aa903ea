"""Matrices with a numbered row for each position, and tags above them: TRANSFAC and CIS-BP."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats
from mces.io.cells import SPACES, split_cells
from mces.io.motifs.rows import Line, row_of, to_matrix
from mces.io.motifs.stored import MotifFile, StoredMotif

_TRANSFAC_TAG = re.compile(r"(AC|ID|NA|DE)\s+(.+)")
_CISBP_TAG = re.compile(r'"?(TF Name|RBP Name|Motif|Family)"?[\s,;]+"?([^"]*[^\s",;])')
_JASPAR_COMMENT = re.compile(r"CC\s+(tax_group|tf_family):\s*(.+)")
_ROW = re.compile(r"""["']?[-+.]?\d""")
_POSITION = ("PO", "P0", "POS", "POS.", "POSITION")
_LONGEST_HEADING = 100


class Heading(NamedTuple):
    """The line `Pos A C G T`, in its many spellings."""

    bases: str = "ACGT"
    delimiter: str = SPACES
    is_numbered: bool = True
    extras: int = 0  # columns after the bases
    number_column: int = 0


def heading_of(text: str) -> Heading | None:
    if len(text) > _LONGEST_HEADING or _ROW.match(text):
        return None
    delimiter = next((mark for mark in ",;|" if mark in text), SPACES)
    cells = [cell.upper() for cell in split_cells(text, delimiter)]
    number_column = 4 * (len(cells) == 5 and cells[4] in _POSITION)
    if number_column:
        cells.insert(0, cells.pop())
    first = int(bool(cells) and cells[0] in ("", *_POSITION))
    bases = [cell.replace("U", "T") for cell in cells[first : first + 4]]
    if sorted(bases) != list("ACGT"):
        return None
    return Heading("".join(bases), delimiter, bool(first), len(cells) - first - 4, number_column)


def table_matrix(heading: Heading, lines: list[Line], start: Line) -> tuple[Floats, float]:
    """As `to_matrix`. A row may end with its consensus letter."""
    rows, expected = [], None
    for line in lines:
        cells = split_cells(line.text, heading.delimiter)
        is_numbered = heading.is_numbered or len([c for c in cells if not c.isalpha()]) == 5
        if is_numbered and cells:
            number = row_of(line, [cells.pop(min(heading.number_column, len(cells) - 1))]).values[0]
            if expected not in (None, number):
                raise line.error(f"position {number:g} stands where {expected:g} should")
            expected = number + 1
        if heading.extras or (len(cells) == 5 and cells[4].isalpha()):
            cells = cells[:4]
        rows.append(row_of(line, cells, 4))
    table = np.array([row.values for row in rows]).reshape(-1, 4)
    return to_matrix(table[:, np.argsort(list(heading.bases))], rows, start)


@dataclass
class _Record:
    tags: dict[str, str] = field(default_factory=dict)
    start: Line | None = None
    heading: Heading = field(default_factory=Heading)
    rows: list[Line] = field(default_factory=list)

    def first_of(self, *tags: str) -> str:
        return " ".join(next((self.tags[tag] for tag in tags if tag in self.tags), "").split())


def has_tables(lines: list[Line]) -> bool:
    if _TRANSFAC_TAG.match(lines[0].text) and any(line.text in ("XX", "//") for line in lines):
        return True
    return any(heading_of(line.text) for line in lines[:1000])


def read_tables(lines: list[Line], file_name: str) -> MotifFile:
    """A matrix without tags is named `file_name`."""
    records = [record for record in _records(lines) if record.start]
    if len(records) > 1 and lines[-1] in records[-1].rows and any(n.text == "//" for n in lines):
        raise lines[-1].error("the last matrix has no // after it; is the file cut off?")
    motifs = []
    for record in records:
        if record.start and record.rows:
            matrix, sites = table_matrix(record.heading, record.rows, record.start)
            identifier = record.first_of("AC", "Motif", "ID", "NA", "DE").partition(" ")[0]
            motifs.append(
                StoredMotif(
                    id=identifier.rstrip(";") or file_name,
                    name=record.first_of("NA", "TF Name", "RBP Name", "ID"),
                    matrix=matrix,
                    sites=sites,
                    family=record.first_of("Family", "tf_family"),
                    taxon=record.first_of("tax_group"),
                )
            )
    return MotifFile(lines[0].source, motifs, without_matrix=len(records) - len(motifs))


def _records(lines: list[Line]) -> list[_Record]:
    """A record ends at `//`, or where the tags or the heading of another follow its matrix."""
    records = [_Record()]
    is_in_matrix = False
    for line in lines:
        text, record = line.text, records[-1]
        if _ROW.match(text):
            if record.rows and not is_in_matrix:
                raise line.error("this row is parted from its matrix by other text")
            # Only TRANSFAC goes without a heading. Elsewhere this is a title.
            if record.start or record.tags:
                record.start = record.start or line
                record.rows.append(line)
                is_in_matrix = True
            continue
        heading = heading_of(text)
        tag = _TRANSFAC_TAG.match(text) or _CISBP_TAG.match(text)
        opens = heading or (tag and (tag[1] in record.tags or not record.tags))
        if text == "//" or (record.start and opens):
            records.append(record := _Record())
        elif is_in_matrix and not tag and len(re.findall(r"\s[\d.]+(?=\s|$)", text)) >= 3:
            row_of(line)  # a damaged row, which raises
        is_in_matrix = False
        if heading:
            record.start, record.heading = line, heading
        elif tag := tag or _JASPAR_COMMENT.match(text):
            record.tags.setdefault(tag[1], tag[2])
    return records
