"""Reads DNA motifs in MEME, JASPAR and HOMER formats, which it tells apart by their content."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import UNIFORM
from mces.errors import InputError
from mces.io.sources import TextFile
from mces.io.streams import FREE_FOR_TABLES, text_lines

MOST_MOTIFS = 100_000
WIDEST = 200
MOST_LINES = 3_000_000
MOST_BYTES = 200_000_000
_USUAL_SITES = 20  # what MEME assumes where a file does not say
_BASE_ROW = re.compile(r"([ACGTU])\s*[:|\[\s](.*)", re.IGNORECASE)
_SPACES = re.compile(r"[^\S\t]{2,}|[^\S\t ]")
_NUMERIC = re.compile(r"[-+.\[]?\s*\d")


@dataclass(frozen=True, kw_only=True)
class StoredMotif:
    id: str
    name: str
    matrix: Floats  # probabilities
    sites: float = _USUAL_SITES
    homer_threshold: float | None = None
    family: str = ""
    taxon: str = ""


@dataclass(frozen=True)
class MotifFile:
    source: str
    motifs: list[StoredMotif]
    background: Floats = field(default_factory=UNIFORM.copy)
    both_strands: bool = True
    is_file: bool = True


@dataclass
class _Entry:
    line: int
    header: str
    rows: list[tuple[int, str]] = field(default_factory=list)


def read_motifs(file: TextFile) -> MotifFile:
    with file.reading(FREE_FOR_TABLES) as chunks:
        lines = list(_content_lines(chunks, file.name))
    if any(re.match(r"MOTIF\s|MEME version", text) for _, text in lines):
        found = _read_meme(lines, file.name)
    else:
        found = MotifFile(file.name, [_headed(e, file.name) for e in _entries(lines, file.name)])
    if not found.motifs:
        raise InputError(f"{file.name}: there are no motifs in it")
    if len(found.motifs) > MOST_MOTIFS:
        raise InputError(f"{file.name}: it has more than the limit of {MOST_MOTIFS:,} motifs")
    return replace(found, motifs=_with_unique_ids(found.motifs))


def _content_lines(chunks: Iterator[bytes], source: str) -> Iterator[tuple[int, str]]:
    size = 0
    for first, lines in text_lines(chunks, source):
        size += sum(map(len, lines))
        if first + len(lines) > MOST_LINES or size > MOST_BYTES:
            raise InputError(
                f"{source}: it is beyond the limit of {MOST_LINES:,} lines or "
                f"{MOST_BYTES:,} bytes for motifs; is it the right file?"
            )
        stripped = enumerate((_SPACES.sub(" ", line).strip() for line in lines), first)
        yield from ((number, text) for number, text in stripped if text and text[0] != "#")


def _error(source: str, line: int, cause: str) -> InputError:
    return InputError(f"{source}, line {line}: {cause}")


def _numbers(text: str, source: str, line: int, count: int | None = None) -> list[float]:
    values = []
    for word in re.sub(r"[\[\]|]", " ", text).split():
        try:
            values.append(float(word.replace(",", ".") if word[:2] in ("0,", "1,") else word))
        except ValueError:
            raise _error(
                source,
                line,
                f"{word[:40]!r} is no number; give motifs as MEME, JASPAR or HOMER text",
            ) from None
        if not 0 <= values[-1] < 1e15:
            raise _error(source, line, f"{word[:40]!r} is no count or probability")
    if count and len(values) != count:
        raise _error(
            source, line, f"the row has {len(values)} numbers, where this DNA motif needs {count}"
        )
    return values


def _probabilities(rows: list[list[float]], source: str, line: int) -> Floats:
    if not 0 < len(rows) <= WIDEST:
        raise _error(source, line, f"the motif has {len(rows)} positions, not 1 to {WIDEST}")
    counts = np.array(rows)
    totals = counts.sum(1, keepdims=True)
    return np.where(totals > 0, counts / np.maximum(totals, 1e-300), 0.25)


def _read_meme(lines: list[tuple[int, str]], source: str) -> MotifFile:
    motifs: list[StoredMotif] = []
    background, both_strands = UNIFORM, True
    name, name_line = None, 0
    for place, (line, text) in enumerate(lines):
        if alphabet := re.fullmatch(r"ALPHABET\s*=\s*(\S+)", text):
            if alphabet[1].upper() not in ("ACGT", "ACGU"):
                raise _error(source, line, f"the alphabet is {alphabet[1][:30]}; give DNA motifs")
        elif text.startswith("strands:"):
            both_strands = "-" in text
        elif text.startswith("Background letter frequencies") and not motifs:
            background = _background(lines[place + 1 : place + 5], source)
        elif re.match(r"MOTIF(\s|$)", text):
            if name:
                break
            name, name_line = text.split()[1:3] or [""], line
        elif text.startswith("letter-probability matrix"):
            if not name:
                raise _error(source, line, "the matrix has no MOTIF line before it")
            motifs.append(_meme_motif(name, lines[place : place + WIDEST + 2], source))
            name = None
    if name:
        raise _error(
            source, name_line, "the motif has no letter-probability matrix; is it cut off?"
        )
    return MotifFile(source, motifs, background, both_strands)


def _background(lines: list[tuple[int, str]], source: str) -> Floats:
    given = re.findall(r"\b[ACGTU]\s+([\d.eE+-]+)", " ".join(text for _, text in lines))[:4]
    if len(given) < 4:
        return UNIFORM
    frequencies = np.maximum(_numbers(" ".join(given), source, lines[0][0]), 1e-3)
    return np.asarray(frequencies / frequencies.sum())


def _meme_motif(name: list[str], lines: list[tuple[int, str]], source: str) -> StoredMotif:
    (line, text), *following = lines
    stated = dict(re.findall(r"\b(w|nsites)\s*=\s*(\d{1,12})", text))
    rows = []
    for row_line, row in following:
        if not _NUMERIC.match(row):
            break
        rows.append(_numbers(row, source, row_line, 4))
    matrix = _probabilities(rows, source, line)
    if len(rows) != int(stated.get("w", len(rows))):
        raise _error(source, line, f"w= {stated['w']}, but {len(rows)} rows follow; is it cut off?")
    # MEME's own output has no name after the id.
    title = name[0] if re.fullmatch(r"width|MEME(-\d+)?", name[-1]) else name[-1]
    sites = int(stated.get("nsites", 0)) or _USUAL_SITES
    return StoredMotif(id=name[0], name=title, matrix=matrix, sites=sites)


def _entries(lines: list[tuple[int, str]], source: str) -> list[_Entry]:
    entries: list[_Entry] = []
    for line, text in lines:
        if text.startswith(">"):
            entries.append(_Entry(line, text[1:].strip()))
        elif entries:
            entries[-1].rows.append((line, text))
        elif len(lines) == 4:  # JASPAR's bare .pfm
            entries.append(_Entry(line, "", [(line, text)]))
        else:
            raise _error(
                source, line, f"{text[:40]!r} starts no MEME, JASPAR or HOMER file of motifs"
            )
    return entries


def _headed(entry: _Entry, source: str) -> StoredMotif:
    """JASPAR has a row for each base, and HOMER one for each position."""
    labels = [_BASE_ROW.fullmatch(text) for _, text in entry.rows]
    rows = [
        _numbers(label[2] if label else text, source, line)
        for (line, text), label in zip(entry.rows, labels, strict=True)
    ]
    words = [word.strip() for word in entry.header.split("\t" if "\t" in entry.header else None)]
    sums_to_one = all(len(row) == 4 and abs(sum(row) - 1) < 0.05 for row in rows)
    if len(rows) == 4 and (any(labels) or not sums_to_one):
        bases = [label[1].upper().replace("U", "T") for label in labels if label] or list("ACGT")
        if sorted(bases) != list("ACGT") or len(set(map(len, rows))) > 1:
            raise _error(source, entry.line, "the rows must be A, C, G and T, and equally long")
        counts = np.array(rows)[np.argsort(bases)].T
        matrix = _probabilities(counts.tolist(), source, entry.line)
        sites = float(counts.sum(1).max())
        identifier, name = [*entry.header.split(None, 1), "", ""][:2]
        return StoredMotif(
            id=identifier,
            name=" ".join(name.split()) or identifier,
            matrix=matrix,
            sites=sites if sites > 1.5 else _USUAL_SITES,
        )
    if any(labels):
        raise _error(source, entry.line, f"the motif has {len(rows)} rows, not 4; is it cut off?")
    rows = [_numbers(text, source, line, 4) for line, text in entry.rows]
    name = " ".join([*words[1:2], *words[:1], ""][0].split())
    return StoredMotif(
        id=name,
        name=name.split("/")[0] or name,  # HOMER's own go on with the study that they are from
        matrix=_probabilities(rows, source, entry.line),
        homer_threshold=_threshold(words[2:3], source, entry.line),
    )


def _threshold(words: list[str], source: str, line: int) -> float | None:
    try:
        value = float(words[0]) if words else None
    except ValueError:
        value = math.nan
    if value is not None and not math.isfinite(value):
        raise _error(source, line, f"{words[0][:40]!r} is no threshold, which HOMER has third")
    return value


def _with_unique_ids(motifs: list[StoredMotif]) -> list[StoredMotif]:
    taken: set[str] = set()
    unique = []
    for number, motif in enumerate(motifs, 1):
        identifier = motif.id or f"motif_{number}"
        while identifier in taken:
            identifier += f"_{number}"
        taken.add(identifier)
        unique.append(replace(motif, id=identifier, name=motif.name or identifier))
    return unique
