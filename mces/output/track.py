"""sites.bed as genome browsers and their indexers take it: sorted, with whole scores to 1000."""

import itertools
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mces.arrays import distinct
from mces.io.tables import from_text_cell
from mces.motif import Motif

TRACK = "sites.sorted.bed"
_SORTED_AT_ONCE = 4_000_000  # sites, or all of one chromosome
_FORMATTED_AT_ONCE = 100_000
_SITE = np.dtype(
    [("chromosome", "u4"), ("start", "u4"), ("motif", "u2"), ("score", "u2"), ("strand", "u1")]
)


def track_chunks(
    bed: Iterable[bytes], motifs: Sequence[Motif], background: Sequence[float]
) -> Iterator[bytes]:
    """The rows of `bed` in the order of `LC_ALL=C sort -k1,1 -k2,2n`, which bedToBigBed wants.

    A score is in thousandths of the motif's best possible one.
    """
    numbers: dict[bytes, int] = defaultdict(itertools.count().__next__)
    counts = np.zeros(0, np.int64)
    with tempfile.TemporaryFile() as spill:
        for sites in _parsed(bed, numbers, motifs, background):
            spill.write(sites.tobytes())
            counts = np.pad(counts, (0, len(numbers) - len(counts)))
            counts += np.bincount(sites["chromosome"], minlength=len(counts))
        names = [from_text_cell(name.decode()).encode() for name in numbers]
        order = np.array(sorted(range(len(names)), key=names.__getitem__), np.int64)
        ranks = np.argsort(order)
        rounds = ((np.cumsum(counts[order]) - counts[order]) // _SORTED_AT_ONCE)[ranks]
        for number in distinct(rounds):
            spill.seek(0)
            reads = iter(lambda: spill.read(_FORMATTED_AT_ONCE * _SITE.itemsize), b"")
            parts = (np.frombuffer(read, _SITE) for read in reads)
            sites = np.concatenate([part[rounds[part["chromosome"]] == number] for part in parts])
            places = ranks[sites["chromosome"]] << 32 | sites["start"]
            yield from _formatted(sites[np.argsort(places, kind="stable")], names, motifs)


def _parsed(
    bed: Iterable[bytes],
    numbers: dict[bytes, int],
    motifs: Sequence[Motif],
    background: Sequence[float],
) -> Iterator[NDArray[Any]]:
    ranks = {motif.id.encode(): rank for rank, motif in enumerate(motifs)}
    best = np.array([np.log2(np.divide(m.matrix, background).max(1)).sum() for m in motifs])
    rest = b""
    for chunk in bed:
        rows, _, rest = (rest + chunk).rpartition(b"\n")
        cells = rows.replace(b"\n", b"\t").split(b"\t") if rows else []
        sites = np.empty(len(cells) // 6, _SITE)
        sites["chromosome"] = list(map(numbers.__getitem__, cells[0::6]))
        sites["start"] = list(map(int, cells[1::6]))
        sites["motif"] = list(map(ranks.__getitem__, cells[3::6]))
        scores = np.array(list(map(float, cells[4::6]))) / np.maximum(best, 1e-9)[sites["motif"]]
        sites["score"] = np.rint(1000 * scores.clip(0, 1))
        sites["strand"] = np.frombuffer(b"".join(cells[5::6]), np.uint8)
        yield sites


def _formatted(sites: NDArray[Any], names: list[bytes], motifs: Sequence[Motif]) -> Iterator[bytes]:
    ids, widths = [motif.id.encode() for motif in motifs], np.array([m.width for m in motifs])
    for first in range(0, len(sites), _FORMATTED_AT_ONCE):
        part = sites[first : first + _FORMATTED_AT_ONCE]
        columns = (
            map(names.__getitem__, part["chromosome"].tolist()),
            part["start"].tolist(),
            (part["start"] + widths[part["motif"]]).tolist(),
            map(ids.__getitem__, part["motif"].tolist()),
            part["score"].tolist(),
            part["strand"].tolist(),
        )
        yield b"".join(map(b"%b\t%d\t%d\t%b\t%d\t%c\n".__mod__, zip(*columns, strict=True)))
