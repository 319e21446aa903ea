"""Regions that are written as one word."""

import re
from typing import NamedTuple

_CHROMOSOME = r"([^\s,;]{1,300})"
_BOUND = r"(\d{1,3}(?:[,.]\d{3}){1,4}|\d{1,30}(?:\.\d{1,20})?(?:[eE]\+?\d{1,3})?)"
_PLAIN = r"(0|[1-9]\d{0,29}|\d(?:\.\d{1,20})?[eE]\+\d{1,3})"  # no 01, as in dates and HLA-A*01:01
_STRAND = r"(\([-+.*]?\)|[:_][-+.*]|)"
REGION = re.compile(rf"{_CHROMOSOME}:\s?{_BOUND}\s?(?:-|–|\.\.)\s?{_BOUND}{_STRAND}")
# Chromosomes hold these marks too, so the last two numbers count. R makes dots of them all.
_JOINED = re.compile(rf"{_CHROMOSOME}[-_:]{_PLAIN}[-_:]{_PLAIN}{_STRAND}")
_DOTTED = re.compile(rf"(?=[A-Za-z]){_CHROMOSOME}\.{_PLAIN}\.{_PLAIN}()")
_POINT = re.compile(rf"{_CHROMOSOME}:(?!0){_BOUND}{_STRAND}")
_LEAST_END = 32  # below it, the word is a date or a name such as rep_1_2


class Region(NamedTuple):
    chromosome: str
    start: str
    end: str
    strand: str


def span(word: str) -> Region | None:
    """
    >>> span("chrUn_KI270-1_100_200")
    Region(chromosome='chrUn_KI270-1', start='100', end='200', strand='')
    """
    match = REGION.fullmatch(word) or _JOINED.fullmatch(word) or _DOTTED.fullmatch(word)
    return Region(match[1], match[2], match[3], match[4].strip("(:_)")) if match else None


def point(word: str) -> Region | None:
    """
    >>> point("2:229251:-")
    Region(chromosome='2', start='229251', end='229251', strand='-')
    """
    match = _POINT.fullmatch(word)
    return Region(match[1], match[2], match[2], match[3].strip("(:_)")) if match else None


def looks_like_region(word: str) -> bool:
    if REGION.fullmatch(word):
        return True
    region = span(word) or point(word)
    if not region or not (region.start + region.end).isdecimal():
        return bool(region)
    return int(region.end) >= max(int(region.start), _LEAST_END)
