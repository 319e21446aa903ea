"""Deals a set's files to tasks, and joins what the tasks saw into the summary of one reader."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mces.dataset.blocks import PIECE_STRIDE, Block
from mces.dataset.intake import Intake, SetSummary, Survey
from mces.dataset.sampling import SAMPLE_BASES
from mces.errors import InputError, McesError
from mces.io.sources import Parts, RemoteSet, TextFile
from mces.io.splits import FileRange, NotBgzipError, Range, plan_ranges

# A piece sends this many times its share of the sample, which bounds what the reducer gets.
_SAMPLE_MARGIN = 8
_LEAST_SAMPLE = 50_000
_USUAL_PACKING = 4


class File(NamedTuple):
    name: str
    place: str
    size: int
    head: bytes  # empty for a file that is too small to be worth a look


@dataclass(frozen=True)
class Piece:
    """One task's work: several whole files, or a range of one."""

    files: tuple[tuple[str, str], ...]  # names and places
    own: Range | None
    size: int
    sample_bases: int = SAMPLE_BASES


class Surveyed(NamedTuple):
    survey: Survey
    lines: int  # of a range


class Joined(NamedTuple):
    summary: SetSummary
    offsets: list[int]  # how many sequences come before each piece


class Caution(NamedTuple):
    """What a first attempt found that it should not have done."""

    whole_files: bool = False
    whole_samples: bool = False

    @property
    def reason(self) -> str:
        return "it is not bgzip throughout" if self.whole_files else "it has many duplicates"


def is_worth_a_look(size: int, block_size: int) -> bool:
    return _USUAL_PACKING * size > block_size


def plan_pieces(files: Sequence[File], block_size: int, caution: Caution) -> list[Piece]:
    """In the order of the records, each with about a block of text if the files allow it."""
    pieces: list[Piece] = []
    room = 0
    for name, place, size, head in files:
        ranges = [] if caution.whole_files else plan_ranges(head, size, block_size)
        text = size if head.startswith(b">") else _USUAL_PACKING * size
        if ranges:
            pieces += [Piece(((name, place),), own, own.end - own.start) for own in ranges]
            room = 0
        elif pieces and text <= room:
            last = pieces.pop()
            pieces.append(Piece((*last.files, (name, place)), None, last.size + size))
            room -= text
        else:
            pieces.append(Piece(((name, place),), None, size))
            room = block_size - text
    if caution.whole_samples:
        return pieces
    per_byte = _SAMPLE_MARGIN * SAMPLE_BASES / max(1, sum(piece.size for piece in pieces))
    shares = (math.ceil(per_byte * piece.size) + _LEAST_SAMPLE for piece in pieces)
    return [
        replace(piece, sample_bases=min(SAMPLE_BASES, share))
        for piece, share in zip(pieces, shares, strict=True)
    ]


def survey_piece(
    piece: Piece, number: int, intake: Intake, store: Callable[[Block], None]
) -> Surveyed | InputError | Caution:
    """`number` counts the pieces of all sets from 1. Bad data is no reason to fail a task."""
    files = [TextFile(*file) for file in piece.files]
    source = FileRange(*piece.files[0], piece.own) if piece.own else Parts(files[0].name, files)
    survey, base = Survey(intake, piece.sample_bases), number * PIECE_STRIDE
    try:
        survey.read(source, lambda block: store(replace(block, first=base + block.first)))
    except InputError as error:
        return error
    except NotBgzipError:
        return Caution(whole_files=True)
    survey.sampler.compact()
    return Surveyed(survey, source.lines if isinstance(source, FileRange) else 0)


def join_pieces(
    name: str,
    intake: Intake,
    pieces: Sequence[Piece],
    outcomes: Iterable[Surveyed | McesError | Caution],
) -> Joined | McesError | Caution:
    """The outcomes are in the pieces' order, so an error is the first one of the set."""
    whole, offsets = Survey(intake), []
    lines: Counter[str] = Counter()
    for piece, outcome in zip(pieces, outcomes, strict=True):
        file = piece.files[0][0]
        if not isinstance(outcome, Surveyed):
            is_in_data = isinstance(outcome, InputError)
            return _moved_down(str(outcome), file, lines[file]) if is_in_data else outcome
        offsets.append(whole.sequences)
        whole.absorb(outcome.survey)
        lines[file] += outcome.lines
    if not whole.sampler.is_exact():
        return Caution(whole_samples=True)
    try:
        return Joined(whole.summary(RemoteSet(name)), offsets)
    except InputError as error:
        return error


def _moved_down(message: str, file: str, lines: int) -> InputError:
    def renumbered(place: re.Match[str]) -> str:
        return f"{file}, line {int(place[1]) + lines}"

    return InputError(re.sub(rf"\A{re.escape(file)}, line (\d+)", renumbered, message))
