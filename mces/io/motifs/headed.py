"""Matrices under a `>` line: JASPAR, HOMER, HOCOMOCO and ENCODE. A lone matrix may lack it."""

import math
import re

import numpy as np

from mces.arrays import Floats
from mces.io.motifs.rows import FORMATS, Line, Row, are_positions, row_of, to_matrix, words_of
from mces.io.motifs.stored import WIDEST, StoredMotif
from mces.io.motifs.tables import heading_of, table_matrix

_LABELLED = re.compile(r"([ACGTURYSWKMBDHVN])\s*[:|\[\s](.*)", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"[-+.,\d\seE\[\]|]+")
_ENCODE_ID = re.compile(r"(.+)_(?:known|disc)\d+")


def read_headed(lines: list[Line]) -> list[StoredMotif]:
    """The first line starts with `>`."""
    entries: list[tuple[Line, list[Line]]] = []
    for line in lines:
        if line.text.startswith(">"):
            entries.append((line, []))
        else:
            entries[-1][1].append(line)
    return [_motif(header.text[1:].strip(), header, body) for header, body in entries]


def is_bare_matrix(lines: list[Line]) -> bool:
    """Rows of numbers and nothing else, but for a name above them."""
    body = _without_name(lines)
    return 0 < len(body) <= WIDEST and all(_ONLY_NUMBERS.fullmatch(_split(n)[1]) for n in body)


def read_bare_matrix(lines: list[Line], file_name: str) -> StoredMotif:
    body = _without_name(lines)
    if len(body) != 4:
        # Peaks on chromosomes 1 and 2 are rows of numbers too.
        rows = [row_of(line, words_of(_split(line)[1])).values for line in body]
        if {len(row) for row in rows} != {4} or len(rows) < 3 or not are_positions(np.array(rows)):
            raise not_motifs(lines[0])
    header = lines[0].text if len(body) < len(lines) else file_name
    return _motif(header, lines[0], body)


def not_motifs(line: Line) -> Exception:
    return line.error(f"{line.text[:40]!r} starts no {FORMATS} file of motifs")


def _without_name(lines: list[Line]) -> list[Line]:
    return lines[1:] if re.fullmatch(r"[A-Za-z]\S+", lines[0].text) else lines


def _split(line: Line) -> tuple[str, str]:
    """The letter before a row, if there is one, and the rest."""
    match = _LABELLED.fullmatch(line.text)
    return (match[1].upper().replace("U", "T"), match[2]) if match else ("", line.text)


def _motif(header: str, start: Line, body: list[Line]) -> StoredMotif:
    if body and (heading := heading_of(body[0].text)):
        return _named(header, *table_matrix(heading, body[1:], start))
    labels = "".join(_split(line)[0] for line in body)
    rows = [row_of(line, words_of(_split(line)[1])) for line in body]
    if len(rows) == 4 and _has_row_for_each_base(rows, labels):
        bases = labels or "ACGT"
        if sorted(bases) != list("ACGT") or len({len(row.values) for row in rows}) > 1:
            raise start.error("the rows must be A, C, G and T, and equally long")
        table = np.array([row.values for row in rows])[np.argsort(list(bases))].T
        return _named(header, *to_matrix(table, rows, start))
    if labels and not _are_consensus_letters(rows, labels):
        raise start.error(f"the motif has {len(rows)} rows, not 4; is it cut off?")
    rows = [row_of(line, words_of(_split(line)[1]), 4) for line in body]
    table = np.array([row.values for row in rows])
    matrix, sites = to_matrix(table, rows, start)
    if labels:
        identifier = header.partition(" ")[0].partition("\t")[0]
        factor = _ENCODE_ID.fullmatch(identifier)
        return StoredMotif(id=identifier, name=factor[1] if factor else "", matrix=matrix)
    if "\t" not in header and not _sum_to_one(table):
        return _named(header, matrix, sites)
    return _homer_motif(header, matrix, sites, start)


def _has_row_for_each_base(rows: list[Row], labels: str) -> bool:
    """Four rows of four numbers can be read either way, and their sums tell which is meant."""
    if any(len(row.values) != 4 for row in rows):
        return True
    table = np.array([row.values for row in rows])
    if not labels:
        return not _sum_to_one(table) and (are_positions(table.T) or not are_positions(table))
    if sorted(labels) == list("ACGT") and are_positions(table.T):
        return True
    return not _are_consensus_letters(rows, labels)


def _are_consensus_letters(rows: list[Row], labels: str) -> bool:
    """ENCODE's list has each position's letter before its probabilities."""
    if len(labels) != len(rows) or any("[" in row.line.text for row in rows):
        return False
    return len(rows) > 4 or (
        all(len(row.values) == 4 for row in rows)
        and _sum_to_one(np.array([row.values for row in rows]))
    )


def _sum_to_one(table: Floats) -> bool:
    return bool(table.min() >= 0 and (np.abs(table.sum(1) - 1) < 0.05).all())


def _named(header: str, matrix: Floats, sites: float) -> StoredMotif:
    identifier, name = [*header.split(None, 1), "", ""][:2]
    return StoredMotif(id=identifier, name=" ".join(name.split()), matrix=matrix, sites=sites)


def _homer_motif(header: str, matrix: Floats, sites: float, start: Line) -> StoredMotif:
    words = [word.strip() for word in header.split("\t" if "\t" in header else None)]
    name = " ".join([*words[1:2], *words[:1], ""][0].split())
    try:
        threshold = float(words[2].replace(",", ".")) if len(words) > 2 else None
    except ValueError:
        threshold = math.nan
    if threshold is not None and not math.isfinite(threshold):
        raise start.error(f"{words[2][:40]!r} is no threshold, which HOMER has third")
    return StoredMotif(
        id=name,
        name=name.split("/")[0],  # HOMER's own go on with the study that they are from
        matrix=matrix,
        sites=sites,
        homer_threshold=threshold,
    )
