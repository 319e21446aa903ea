"""Matches the peaks' names of chromosomes with the genome's."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from mces.arrays import Ints
from mces.io.genome.aliases import alias_of_accession, is_accession
from mces.io.genome.reading import Genome

ABSENT = -1
_NUMBERED = re.compile(r"\d+[a-z]?|[xyzwm]|[ivx]+")
_PREFIX = re.compile(r"^(?:chromosome|chrom|chr)?_?0*(?=.)")
_SYNONYMS = {"mt": "m", "mito": "m", "pt": "c", "pltd": "c"}


def match_in_genome(wanted: Sequence[str], genome: Genome) -> Ints:
    return match_chromosomes(wanted, genome.names, genome.aliases)


def match_chromosomes(
    wanted: Sequence[str], present: Sequence[str], aliases: Mapping[str, str] | None = None
) -> Ints:
    """For each wanted name, the one present name that it can mean.

    >>> match_chromosomes(["1", "MT", "chrUn"], ["chrM", "chr1"]).tolist()
    [1, 0, -1]
    >>> match_chromosomes(["chr2", "chr3"], ["CM000664.2"], {"CM000664.2": "2"}).tolist()
    [0, -1]
    """
    exact = dict(zip(present, range(len(present)), strict=True))
    if all(name in exact for name in wanted):
        return np.array([exact[name] for name in wanted], np.int64)
    alike, aliased = defaultdict(list), defaultdict(list)
    for place, name in enumerate(present):
        alike[_bare(name)].append(place)
        if alias := (aliases or {}).get(name) or alias_of_accession(name):
            aliased[_bare(alias)].append(place)
    if len(wanted) == len(present) == 1:
        # One record and one name must mean each other, unless they are chr1 and chr2.
        names = _bare(alias_of_accession(wanted[0]) or wanted[0]), next(iter(aliased or alike))
        if not all(map(_NUMBERED.fullmatch, names)):
            return np.zeros(1, np.int64)

    def match(name: str) -> int:
        # Two accessions of one chromosome belong to two assemblies, and so never match.
        bare = _bare(alias_of_accession(name) or name)
        places = alike.get(_bare(name)) or alike.get(bare) or aliased.get(_bare(name), [])
        return exact.get(name, places[0] if len(places) == 1 else ABSENT)

    return np.array([match(name) for name in wanted], np.int64)


def adopt_names(wanted: Sequence[str], matched: Ints, genome: Genome) -> None:
    """A record that the peaks name as its header does keeps that name in place of its accession."""
    taken = {genome.names[place] for place in matched.tolist()}.intersection(wanted)
    for name, place in zip(wanted, matched.tolist(), strict=True):
        own = genome.names[place]
        alias = genome.aliases.get(own) or alias_of_accession(own)
        is_alias = place != ABSENT and alias and _bare(alias) == _bare(name)
        if is_alias and own not in taken and is_accession(own):
            genome.names[place], genome.aliases[name] = name, own


def _bare(name: str) -> str:
    bare = _PREFIX.sub("", name.lower(), 1)
    return _SYNONYMS.get(bare, bare)


def some_names(names: Sequence[str], most: int = 3) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
