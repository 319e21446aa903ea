"""Where a sequence lies in the genome, as its name says it in the manner of bedtools."""

import re
from typing import NamedTuple

_COORDINATES = re.compile(rb"(?:.*::)?(.+):(\d{1,10})-(\d{1,10})(?:\(([-+.*]?)\)|:([-+])|(/rc))?")
_LONGEST_NAME = 1000


class Coordinates(NamedTuple):
    chromosome: bytes
    start: int  # 0-based
    is_reverse: bool


def coordinates_name(label: bytes, origin: Coordinates, length: int) -> bytes:
    """
    >>> coordinates_name(b"peak_7", Coordinates(b"chr1", 100, True), 50)
    b'peak_7::chr1:100-150(-)'
    """
    region = b"%b:%d-%d" % (origin.chromosome, origin.start, origin.start + length)
    return (label + b"::" if label else b"") + region + b"(-)" * origin.is_reverse


def coordinates_of(name: bytes, length: int) -> Coordinates | None:
    """The length tells whether the start counts from 0 or 1, and whether the name still holds.

    >>> coordinates_of(b"chr1:100-200", 100).start, coordinates_of(b"chr1:100-200", 101).start
    (100, 99)
    >>> coordinates_of(b"chr1:100-200", 50) is None
    True
    """
    if b":" not in name or len(name) > _LONGEST_NAME or not (match := _COORDINATES.fullmatch(name)):
        return None
    start = int(match[3]) - length
    if start < 0 or int(match[2]) - start not in (0, 1):
        return None
    return Coordinates(match[1], start, b"-" in match.group(4, 5) or bool(match[6]))
