"""Matches the peaks' names of chromosomes with the genome's."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mces.arrays import Ints

ABSENT = -1
_NUMBERED = re.compile(r"\d+[a-z]?|[xyzwm]|[ivx]+")


def match_chromosomes(wanted: Sequence[str], present: Sequence[str]) -> Ints:
    """For each wanted name, the one present name that it can mean.

    >>> match_chromosomes(["1", "MT", "chrUn"], ["chrM", "chr1"]).tolist()
    [1, 0, -1]
    """
    exact = {name: place for place, name in enumerate(present)}
    alike = defaultdict(list)
    for place, name in enumerate(present):
        alike[_bare(name)].append(place)
    if len(wanted) == len(present) == 1:
        # One record and one name must mean each other, unless they are chr1 and chr2.
        names = {_bare(wanted[0]), _bare(present[0])}
        if not all(map(_NUMBERED.fullmatch, names)):
            return np.zeros(1, np.int64)

    def match(name: str) -> int:
        places = alike.get(_bare(name), [])
        return exact.get(name, places[0] if len(places) == 1 else ABSENT)

    return np.array([match(name) for name in wanted], np.int64)


def _bare(name: str) -> str:
    bare = re.sub(r"^(?:chromosome|chrom|chr)?_?0*(?=.)", "", name.lower())
    return "m" if bare == "mt" else bare


def some_names(names: Sequence[str], most: int = 3) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
