"""The steps that read every sequence: each starts jobs, and checks that their output is whole."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mces.arrays import Ints
from mces.discovery.mining.substrings import Substrings
from mces.discovery.mining.thresholds import Thresholds
from mces.errors import JobError
from mces.jobs.count import CountJob
from mces.jobs.mine import MineJob
from mces.jobs.scan import ScanJob
from mces.jobs.summed_scan import SummedScanJob
from mces.runners import Launcher
from mces.sites.extras import Extra, ExtraTally
from mces.sites.scanning import SITES_HEADER, BlockTally, Scan
from mces.sites.shelves import Shelved
from mces.workflows.shelving import Shelf

_MOST_UNSUMMED = 16  # blocks, whose tallies the driver adds up itself
_BLOCKS_IN_A_SUM = 128


def mine(launcher: Launcher, thresholds: Thresholds) -> Substrings:
    """The emerging substrings with their exact counts, by length and alphabet."""
    if thresholds.min_counts.min() > thresholds.test.sequences:
        return Substrings.join([])
    thresholds.check_affordable()
    blocks = len(thresholds.test.block_bases) + len(thresholds.control.block_bases)
    partitions = min(256, max(8, blocks // 4))
    parts = dict(launcher.run(MineJob, (thresholds, partitions)))
    require_all(len(parts), partitions, "partitions of the mining job")
    candidates = Substrings.join(list(parts.values()))
    del parts
    if not len(candidates):
        return candidates
    candidates = candidates.take(candidates.order())

    no_counts = np.empty(0, np.int64)  # the bounds need not travel
    words = replace(candidates, test_counts=no_counts, control_counts=no_counts)
    is_bound = len(thresholds.test.block_bases) > 1  # a lone block has given α itself
    tables = dict(launcher.run(CountJob, (words, thresholds.both_strands, is_bound, partitions)))
    require_all(len(tables), partitions, "partitions of the counting job")
    control, test = np.hstack([tables[partition] for partition in range(partitions)])
    require_all(test[0], thresholds.test.sequences, "test sequences in the counting job")
    require_all(control[0], thresholds.control.sequences, "controls in the counting job")
    test_counts = test[1:] if is_bound else candidates.test_counts
    exact = replace(candidates, test_counts=test_counts, control_counts=control[1:])
    return exact.take(thresholds.passes(exact.lengths, exact.test_counts, exact.control_counts))


class SiteCounts(NamedTuple):
    sites: int
    test_holders: int
    control_holders: int


class Scanned(NamedTuple):
    counts: list[SiteCounts]
    positions: Ints  # for each pattern and bin: its sites, then its windows
    located: int
    table: Path
    bed: Path


def scan(
    launcher: Launcher,
    settings: Scan,
    sequences: int,
    extras: Sequence[ExtraTally] = (),
    shelf: Shelf | None = None,
) -> Scanned:
    """Writes the sites to scratch files in the order of the input, holding few at a time.

    With a `shelf`, the tasks leave them on the cluster, and the scratch files get none.
    """
    sites, test, control = np.zeros((3, len(settings.patterns)), np.int64)
    positions = np.zeros((len(sites), 2, settings.bins.count if settings.bins else 0), np.int64)
    scanned = located = 0
    pieces = {}
    tallied, shares = 0, 1 + launcher.count.blocks // _BLOCKS_IN_A_SUM
    told = settings, [extra.of_block for extra in extras], shelf and shelf.folder, shares
    # Sites on their way to the driver would only be slowed by reducers.
    is_summed = launcher.count.blocks > _MOST_UNSUMMED and (shelf or not settings.patterns)
    job = SummedScanJob if is_summed else ScanJob
    for first, value in launcher.run(job, told) if settings.patterns or extras else ():
        if isinstance(value, Extra):
            extras[value.number].add(value.value)
            tallied += value.scanned
            continue
        if shelf and isinstance(value, Shelved):
            shelf.blocks[first] = value
            continue
        if not isinstance(value, BlockTally):
            number, piece = value
            pieces[first, number] = launcher.scratch / f"sites-{first}-{number}", len(piece.rows)
            pieces[first, number][0].write_bytes(b"".join(piece))
            continue
        scanned += value.scanned
        if value.is_test:
            sites += value.sites
            test += value.holders
            located += value.located
            positions += 0 if value.positions is None else value.positions
        else:
            control += value.holders
    require_all(tallied, sequences * len(extras), "sequences in the scanning job")
    written = sum(block.rows for block in shelf.blocks.values()) if shelf else 0
    table, bed = launcher.scratch / "sites.tsv", launcher.scratch / "sites.bed"
    with table.open("wb") as table_file, bed.open("wb") as bed_file:
        table_file.write(SITES_HEADER)
        for _, (path, size) in sorted(pieces.items()):
            rows = path.read_bytes()
            written += rows.count(b"\n", 0, size)
            table_file.write(rows[:size])
            bed_file.write(rows[size:])
            path.unlink()
    if settings.patterns:
        require_all(scanned, sequences, "sequences in the scanning job")
        require_all(written, int(sites.sum()), "sites of the scanning job")
    counts = list(map(SiteCounts, sites.tolist(), test.tolist(), control.tolist()))
    return Scanned(counts, positions, located, table, bed)


def require_all(found: int, expected: int, what: str) -> None:
    if found != expected:
        raise JobError(f"{found:,} of the {expected:,} {what} came back")
