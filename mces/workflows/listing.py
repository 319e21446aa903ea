"""The rows that `mces scan` prints.

A local file of sequences streams through the driver's threads, because scanning it takes less
time than cutting it into blocks would. Peaks, and any runner that is asked for, use the job.
"""

import collections
import contextlib
import functools
import logging
import os
import re
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from mces.core.options import CLUSTER_RUNNERS
from mces.core.progress import showing_progress
from mces.dataset.intake import letters_for
from mces.dataset.lengths import check_longest
from mces.dataset.regions.whole_genome import WholeGenome, is_twobit
from mces.errors import InputError, JobError
from mces.io.fasta import Letters, is_fasta, is_rna
from mces.io.genome.reading import open_genome
from mces.io.sources import RemoteSet, Source, Strings, TextFile, as_source, file_or_parts
from mces.io.stretches import Stretch, fasta_stretches, whole_records
from mces.io.uris import is_remote
from mces.sites.listing import SITES_HEADER, Listed, Lister, Listing
from mces.workflows.queries import Request

log = logging.getLogger("mces")

_SHORTEST_CHROMOSOME = 10_000
_WORTH_CUTTING = 100_000
_GAPS = 4_000_000_000  # bytes that any archive may unpack to, as runs of N pack a thousandfold
_CHROMOSOME = re.compile(rb"(?i)chr(\d+[LR]?|[IVX]+|[YWZM]|MT)")


def site_rows(
    request: Request, warnings: list[str], *, as_bed: bool
) -> Generator[bytes, None, None]:
    """The table in chunks. `warnings` are complete at its end."""
    query = request.query
    listing = Listing(query.patterns, query.method.both_strands, as_bed, request.source is None)
    letters = letters_for(query.method.mask_lower_case)
    if not as_bed:
        yield SITES_HEADER
    with contextlib.ExitStack() as stack:
        source = request.source or _whole_genome(str(request.genome), letters, stack)
        may_be_peaks = request.source is not None and request.genome is not None
        head = b""
        if isinstance(source, TextFile) and not may_be_peaks:
            source.is_hashed = False  # nothing records it
            head = source.head()
        elif isinstance(source, RemoteSet) and not may_be_peaks:
            head = _first_chunk(source) if request.execution.runner in CLUSTER_RUNNERS else b""
        listing = replace(listing, are_chromosomes=listing.are_chromosomes or _is_genome(head))
        if is_fasta(head) and is_rna(head):
            listing = replace(listing, patterns=[replace(p, rna=True) for p in listing.patterns])
        is_here = isinstance(source, TextFile | Strings | WholeGenome)
        if request.execution.runner in ("auto", "inline") and is_here and not may_be_peaks:
            listed = yield from _stream(listing, source, head, letters, request)
            warnings += source.seen.warnings(source.name)
        else:
            listed = yield from _run_job(listing, source, request, warnings)
    if as_bed and query.motifs and listed.located < listed.sequences:
        cause = (
            f"{source.name}: {listed.sequences - listed.located:,} of the {listed.sequences:,} "
            "sequences have no name like chr1:100-200 that fits their length"
        )
        if not listed.located:
            raise InputError(
                f"{cause}; leave out --bed, or give peaks and --genome; for a whole genome, "
                "give --genome alone"
            )
        warnings.append(f"{cause}, so their sites are left out.")


def _whole_genome(path: str, letters: Letters, stack: contextlib.ExitStack) -> Source:
    if not (is_remote(path) or os.path.isdir(path) or is_twobit(path)):  # noqa: PTH112
        return as_source(path, "--genome")
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="mces-")))
    return WholeGenome(stack.enter_context(contextlib.closing(open_genome(path, letters, scratch))))


def _first_chunk(source: RemoteSet) -> bytes:
    with file_or_parts(source.name).reading() as chunks:
        return next(chunks, b"")


def _has_long_records(head: bytes, length: int) -> bool:
    """Whether the records at a file's start have that length, on average."""
    return is_fasta(head) and head.count(b">") * length < len(head)


def _is_genome(head: bytes) -> bool:
    """By its first record, which has a chromosome's name or goes on for over a million bases."""
    if not _has_long_records(head, _SHORTEST_CHROMOSOME):
        return False
    name = (head[head.index(b">") + 1 :][:1000].split() or [b""])[0]
    is_long = head.count(b">") == 1 and len(head) > 1_000_000
    return bool(_CHROMOSOME.fullmatch(name)) or (is_long and not re.search(rb"\d[-_:]\d", name))


def _stream(
    listing: Listing, source: Source, head: bytes, letters: Letters, request: Request
) -> Generator[bytes, None, Listed]:
    lister = Lister(listing)
    sequences = located = longest = 0
    has_bases = False

    def tasks(stretches: Iterable[Stretch]) -> Iterator[Callable[[], bytes]]:
        nonlocal sequences, located, longest, has_bases
        for stretch in stretches:
            origins = lister.origins(stretch)
            sequences += stretch.finished
            located += stretch.finished - origins[: stretch.finished].count(None)
            longest = max(longest, int(stretch.sequences.lengths.max(initial=0)))
            has_bases = has_bases or stretch.has_bases
            for start, end in lister.parts(stretch):
                yield functools.partial(lister.rows, stretch, origins, start, end)

    log.info("Finding the sites")
    with contextlib.ExitStack() as stack:
        stack.enter_context(showing_progress("  Scanned", source.fraction_read))
        # Whether a name's coordinates fit is known only from the whole record.
        may_cut = listing.are_chromosomes or not listing.as_bed
        if isinstance(source, TextFile) and may_cut and _has_long_records(head, _WORTH_CUTTING):
            chunks = stack.enter_context(source.reading(_GAPS))
            stretches = fasta_stretches(chunks, source.name, letters, lister.overlap)
        elif isinstance(source, WholeGenome):
            stretches = source.stretches(lister.overlap)
        else:
            stretches = whole_records(source.batches(letters))
        yield from _in_order(tasks(stretches), request.execution.threads)
    if not has_bases:
        masked = (
            " in upper case; leave out --mask-lower-case" * request.query.method.mask_lower_case
        )
        cause = f"its {sequences:,} sequences hold no A, C, G or T{masked}"
        raise InputError(f"{source.name}: {cause if sequences else 'there are no sequences in it'}")
    _check_room(listing, source.name, longest)
    return Listed(sequences, located, 0)


def _check_room(listing: Listing, name: str, longest: int) -> None:
    if all(longest < len(pattern.weights) for pattern in listing.patterns):
        check_longest(name, longest)


def _in_order(tasks: Iterable[Callable[[], bytes]], threads: int) -> Iterator[bytes]:
    """Holds no more results than the threads need to stay busy."""
    if threads == 1:
        yield from (task() for task in tasks)
        return
    pending: collections.deque[Future[bytes]] = collections.deque()
    with ThreadPoolExecutor(threads) as pool:
        for task in tasks:
            pending.append(pool.submit(task))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _run_job(
    listing: Listing, source: Source, request: Request, warnings: list[str]
) -> Generator[bytes, None, Listed]:
    # mrjob takes as long to import as a chromosome takes to scan.
    from mces.jobs.listing import ListingJob
    from mces.runners import open_launcher
    from mces.workflows.inputs import take_in_alone

    query, genome = request.query, request.genome if request.source else None
    with open_launcher(request.execution) as launcher:
        log.info("Reading the sequences")
        sets = take_in_alone(launcher, query.method, source, genome, query.run_input)
        summary = sets.test
        warnings += sets.warnings
        log.info("Finding the sites on the %s runner", launcher.runner)
        totals, places = Listed(0, 0, 0), {}
        with (launcher.scratch / "pieces").open("w+b") as pieces:
            for first, value in launcher.run(ListingJob, listing):
                if isinstance(value, Listed):
                    totals = Listed(*map(sum, zip(totals, value, strict=True)))
                else:
                    places[first, value[0]] = pieces.tell(), pieces.write(value[1])
            if (totals.sequences, totals.pieces) != (summary.sequences, len(places)):
                raise JobError(
                    f"{totals.sequences:,} of the {summary.sequences:,} sequences and "
                    f"{len(places):,} of the {totals.pieces:,} pieces of the scanning job came back"
                )
            for _, (start, size) in sorted(places.items()):
                pieces.seek(start)
                yield pieces.read(size)
    return totals
