"""Refuses a set whose sequences cannot hold a motif, such as summits that were cut out as FASTA."""

from mces.core.options import MOTIF_LENGTHS
from mces.errors import InputError

_SHORTEST = MOTIF_LENGTHS[0]


def check_longest(name: str, longest: int) -> None:
    if longest < _SHORTEST:
        raise InputError(
            f"{name}: its sequences have at most {longest} bp, which is too short to hold a motif; "
            "if they are summits or crosslink sites, give their BED file with --genome, and mces "
            "will widen them"
        )
