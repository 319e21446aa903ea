"""Reads one file of DNA or RNA motifs, and tells its format by its content."""

import re
from collections.abc import Iterator
from pathlib import Path

from mces.errors import InputError
from mces.io.motifs import headed
from mces.io.motifs.meme import is_meme, read_meme
from mces.io.motifs.results import read_result
from mces.io.motifs.rows import Line
from mces.io.motifs.stored import MotifFile, StoredMotif
from mces.io.motifs.tables import has_tables, read_tables
from mces.io.sources import TextFile
from mces.io.streams import FREE_FOR_TABLES, text_lines

__all__ = ["MOST_BYTES", "MotifFile", "StoredMotif", "read_motifs"]

MOST_LINES = 3_000_000
MOST_BYTES = 200_000_000
_SPACES = re.compile(r"[^\S\t]{2,}|[^\S\t ]")
_ENDINGS = re.compile(r"(\.[a-z]+\d?)?(\.(gz|bgz|bz2|xz))?\Z", re.IGNORECASE)


def read_motifs(file: TextFile) -> MotifFile:
    lines = content_lines(file)
    found = parse_motifs(lines, "") if lines else MotifFile(file.name, [])
    if found is None:
        raise headed.not_motifs(lines[0])
    return found.checked()


def parse_motifs(lines: list[Line], bare_name: str) -> MotifFile | None:
    """None for text in no format of motifs. `bare_name` is for a matrix of numbers alone."""
    source, first = lines[0].source, lines[0].text
    if first.startswith("{"):
        return read_result("\n".join(line.text for line in lines), source)
    if is_meme(lines):
        return read_meme(lines)
    if first.startswith(">"):
        return MotifFile(source, headed.read_headed(lines))
    if has_tables(lines):
        return read_tables(lines, name_of_file(source))
    if headed.is_bare_matrix(lines):
        return MotifFile(source, [headed.read_bare_matrix(lines, bare_name)])
    return None


def name_of_file(source: str) -> str:
    """
    >>> name_of_file("pwms/M001_2.00.txt.gz"), name_of_file("MA0139.1"), name_of_file("/dev/fd/63")
    ('M001_2.00', 'MA0139.1', '')
    """
    if source == "-" or source.startswith(("/dev/", "/proc/")):
        return ""
    name = Path(source).name.encode(errors="replace").decode()
    return "_".join(_ENDINGS.sub("", name, count=1).split())


def content_lines(file: TextFile) -> list[Line]:
    """Without blank lines, comments and padding."""
    with file.reading(FREE_FOR_TABLES) as chunks:
        return list(_content_lines(chunks, file.name))


def _content_lines(chunks: Iterator[bytes], source: str) -> Iterator[Line]:
    size = 0
    for first, lines in text_lines(chunks, source):
        size += sum(map(len, lines))
        if first + len(lines) > MOST_LINES or size > MOST_BYTES:
            raise InputError(
                f"{source}: it is beyond the limit of {MOST_LINES:,} lines or "
                f"{MOST_BYTES:,} bytes for motifs; is it the right file?"
            )
        for number, line in enumerate(lines, first):
            text = _SPACES.sub(" ", line).strip()
            if text.strip(",;") and text[0] != "#":
                yield Line(source, number, text)
