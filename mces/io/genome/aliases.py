"""What people call the chromosomes that NCBI and ENA name by accession."""

import re

_CHROMOSOME = re.compile(
    r"\b(?:chromosome|linkage group)(?::? |=)(\w+)(?:[,\]]|$|(?: complete)? sequence)",
    re.IGNORECASE,
)
_ORGANELLES = {"mitochondrion": "MT", "chloroplast": "Pt", "plastid": "Pt"}
_ORGANELLE = re.compile(rf"\b({'|'.join(_ORGANELLES)})(?:[,\]]|$)")
_PART = re.compile(r"unlocali[sz]ed|unplaced|\bpatch\b|alternate locus|plasmid", re.IGNORECASE)
_ACCESSION = re.compile(r"(?:.*\|)?(?:[A-Z]{2}_)?[A-Z]{0,6}\d{5,}(?:\.\d+)?\|?")
_HUMAN = [*map(str, range(1, 23)), "X", "Y"]
_MOUSE = [*map(str, range(1, 20)), "X", "Y"]
# For names that come without a header, as in a 2bit file or among the peaks.
_REFSEQ = {f"NC_{number:06d}": name for number, name in enumerate(_HUMAN, 1)}
_REFSEQ |= {f"NC_{number:06d}": name for number, name in enumerate(_MOUSE, 67)}
_REFSEQ |= {"NC_012920": "MT", "NC_005089": "MT"}


def alias_in_header(description: str) -> str | None:
    """The chromosome that a record is the whole of.

    >>> alias_in_header("Homo sapiens chromosome X, GRCh38.p14 Primary Assembly")
    'X'
    >>> alias_in_header("Homo sapiens chromosome 1 unlocalized genomic scaffold") is None
    True
    """
    text = " ".join(description[:1000].split())
    if match := _CHROMOSOME.search(text):
        alias = match[1]
    elif match := _ORGANELLE.search(text):
        alias = _ORGANELLES[match[1]]
    else:
        return None
    return None if _PART.search(text) else alias


def alias_of_accession(name: str) -> str | None:
    return _REFSEQ.get(name.partition(".")[0])


def is_accession(name: str) -> bool:
    return bool(_ACCESSION.fullmatch(name))
