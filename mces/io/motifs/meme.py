"""MEME's text format, minimal or as MEME and STREME write it."""

import itertools
import re

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import UNIFORM
from mces.io.motifs.rows import Line, row_of, to_matrix
from mces.io.motifs.stored import USUAL_SITES, WIDEST, MotifFile, StoredMotif

_NUMERIC = re.compile(r"[-+.\[]?\s*\d")


def is_meme(lines: list[Line]) -> bool:
    return any(re.match(r"MOTIF\s|MEME version", line.text) for line in lines)


def read_meme(lines: list[Line]) -> MotifFile:
    motifs: list[StoredMotif] = []
    background, both_strands = UNIFORM, True
    opened: Line | None = None
    for place, line in enumerate(lines):
        text = line.text
        if text[0].isdigit():
            continue  # a matrix's row, as most lines are
        if alphabet := re.fullmatch(r"ALPHABET\s*=\s*(\S+)", text):
            if alphabet[1].upper() not in ("ACGT", "ACGU"):
                raise line.error(f"the alphabet is {alphabet[1][:30]}; give DNA motifs")
            both_strands &= alphabet[1].upper() == "ACGT"  # RNA has one
        elif text.startswith("strands:"):
            both_strands = "-" in text
        elif "Background letter frequencies" in text and not motifs:
            background = _background(lines[place + 1 : place + 5])
        elif re.match(r"MOTIF(\s|$)", text):
            if opened:
                break
            opened = line
        elif text.startswith("letter-probability matrix"):
            if not opened:
                raise line.error("the matrix has no MOTIF line before it")
            motifs.append(_motif(opened, line, lines[place + 1 : place + WIDEST + 2]))
            opened = None
    if opened:
        raise opened.error("the motif has no letter-probability matrix; is it cut off?")
    return MotifFile(lines[0].source, motifs, background, both_strands)


def _background(lines: list[Line]) -> Floats:
    given = re.findall(r"\b[ACGTU]\s+([\d.,eE+-]*\d)", " ".join(line.text for line in lines))[:4]
    if len(given) < 4:
        return UNIFORM
    frequencies = np.maximum(row_of(lines[0], given).values, 1e-3)
    return np.asarray(frequencies / frequencies.sum())


def _motif(header: Line, start: Line, following: list[Line]) -> StoredMotif:
    stated = dict(re.findall(r"\b(w|nsites)\s*=\s*(\d{1,12})", start.text))
    numeric = itertools.takewhile(lambda line: _NUMERIC.match(line.text), following)
    rows = [row_of(line, count=4) for line in numeric]
    matrix, _ = to_matrix(np.array([row.values for row in rows]), rows, start)
    if len(rows) != int(stated.get("w", len(rows))):
        raise start.error(f"w= {stated['w']}, but {len(rows)} rows follow; is it cut off?")
    names = header.text.split()[1:3] or [""]
    # MEME's own output has no name after the id.
    title = names[0] if re.fullmatch(r"width|MEME(-\d+)?", names[-1]) else names[-1]
    sites = int(stated.get("nsites", 0)) or USUAL_SITES
    return StoredMotif(id=names[0], name=title, matrix=matrix, sites=sites)
