"""Where a sequence lies in the genome, as its name says it in the manner of bedtools."""

import re
from typing import NamedTuple

_PLACE = re.compile(rb"(?:.*::)?(.+):(\d{1,10})-(\d{1,10})(?:\(([-+.*]?)\)|:([-+])|(/rc))?")
_LONGEST_NAME = 1000


class Place(NamedTuple):
    chromosome: bytes
    start: int  # 0-based
    is_reverse: bool


def place_name(label: bytes, place: Place, length: int) -> bytes:
    """
    >>> place_name(b"peak_7", Place(b"chr1", 100, True), 50)
    b'peak_7::chr1:100-150(-)'
    """
    region = b"%b:%d-%d" % (place.chromosome, place.start, place.start + length)
    return (label + b"::" if label else b"") + region + b"(-)" * place.is_reverse


def place_of(name: bytes, length: int) -> Place | None:
    """The length tells whether the start counts from 0 or 1, and whether the name still holds.

    >>> place_of(b"chr1:100-200", 100).start, place_of(b"chr1:100-200", 101).start
    (100, 99)
    >>> place_of(b"chr1:100-200", 50) is None
    True
    """
    if b":" not in name or len(name) > _LONGEST_NAME or not (match := _PLACE.fullmatch(name)):
        return None
    start = int(match[3]) - length
    if start < 0 or int(match[2]) - start not in (0, 1):
        return None
    return Place(match[1], start, b"-" in match.group(4, 5) or bool(match[6]))
