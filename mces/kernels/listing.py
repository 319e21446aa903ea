"""The typed face of the kernels that list sites and write their rows."""

from typing import NamedTuple

from mces import _native
from mces.arrays import Bytes, Floats, Ints


class Sites(NamedTuple):
    """In order of position, and then of matrix."""

    positions: Ints
    matrices: Ints
    strands: Bytes
    scores: Floats


def list_sites(
    text: Bytes, end: int, weights: Floats, widths: Ints, thresholds: Floats, both: bool
) -> Sites:
    """Those that start before `end`, each on its better strand. `weights` lie end to end."""
    return Sites(*_native.list_sites(text, end, weights, widths, thresholds, both))


def format_sites(
    text: Bytes,
    starts: Ints,
    sites: Sites,
    ids: list[bytes],
    widths: Ints,
    labels: list[bytes],
    origins: Ints,
    are_reverse: Bytes,
    as_bed: bool,
) -> bytes:
    """Rows of sites.tsv or sites.bed. Each sequence has a label, an origin and a direction."""
    return _native.format_sites(
        text, starts, sites, ids, widths, labels, origins, are_reverse, as_bed
    )
