"""Chooses the stretch of genome that stands for each peak, and counts what does not fit."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

from mces.arrays import Flags, Floats, Ints
from mces.core.options import WHOLE_PEAKS
from mces.dataset.regions.chromosomes import ABSENT, adopt_names, match_in_genome
from mces.dataset.regions.intervals import Intervals, Occupied
from mces.dataset.regions.notes import Notes
from mces.dataset.regions.splicing import spliced_window
from mces.errors import InputError
from mces.io.genome.reading import Genome
from mces.io.peaks.describing import describe_reading
from mces.io.peaks.reading import NO_SUMMIT, Peaks
from mces.io.tables import one_line

log = logging.getLogger("mces")

_FEW_TIES = 10


@dataclass(frozen=True)
class Windows:
    intervals: Intervals
    labels: list[bytes]
    is_reverse: Ints
    summits: Ints  # on the chromosome
    rows: Ints  # of the file's peaks, counted from 0; a whole spliced peak has one for each exon
    strength_ranks: Ints | None  # 0 is the strongest, and ties are equal
    every_window: Intervals  # also of the peaks that are not among the strongest
    every_peak: Intervals
    facts: dict[str, Any]  # for result.json
    warnings: list[str]


def choose_windows(
    peaks: Peaks,
    genome: Genome,
    size: int | str,
    top: int | None,
    both_strands: bool,
    blacklist: Intervals | None = None,
) -> Windows:
    """With one strand, a peak on the minus strand is read from that strand."""
    rows, notes = peaks.rows, Notes(peaks, genome)
    reading = one_line(describe_reading(peaks, _ranks(rows.strengths) is not None))
    log.info("%s: %s peaks, read as %s", one_line(peaks.source), f"{len(rows.starts):,}", reading)
    notes.about_reading(size != WHOLE_PEAKS, not both_strands)
    matched = match_in_genome(peaks.chromosome_names, genome)
    notes.about_names(matched)
    adopt_names(peaks.chromosome_names, matched, genome)
    chromosomes = matched[rows.chromosomes]
    is_known = chromosomes != ABSENT
    limits = genome.sizes[chromosomes]

    has_summit = (rows.starts <= rows.summits) & (rows.summits <= rows.ends)
    notes.about_summits(~has_summit & (rows.summits != NO_SUMMIT))
    summits = np.where(has_summit, rows.summits, (rows.starts + rows.ends) // 2)
    starts, ends = rows.starts, rows.ends
    if size != WHOLE_PEAKS:
        starts = summits - int(size) // 2
        ends = starts + int(size)
        for row, exons in peaks.exons.items():
            summit = int(summits[row]) if has_summit[row] else None
            starts[row], ends[row], summits[row] = spliced_window(exons, summit, int(size))
        notes.about_splicing(ends - starts < int(size))
    clipped = Intervals(chromosomes, np.maximum(starts, 0), np.minimum(ends, limits))
    is_beyond = is_known & ((summits >= limits) | (rows.ends < 0))
    notes.about_ends(is_beyond, is_known, limits)
    is_empty = is_known & ~is_beyond & (clipped.lengths <= 0)
    fits = is_known & ~is_beyond & ~is_empty
    is_excluded = np.zeros_like(fits)
    if blacklist is not None:
        whole = Intervals(chromosomes, np.minimum(rows.starts, starts), np.maximum(rows.ends, ends))
        is_excluded = fits & _touch(whole, Occupied(blacklist), peaks)
        notes.about_blacklist(is_excluded, fits)
    usable = np.flatnonzero(fits & ~is_excluded)

    kept = _strongest(peaks, usable, top, notes) if top else usable
    notes.about_lengths(clipped.lengths[kept], kept, is_empty)
    is_clipped = np.zeros_like(is_known)
    is_clipped[kept] = (clipped.lengths < ends - starts)[kept]
    notes.count(is_clipped, "reach past an end of their chromosome, and were clipped")
    notes.count(
        is_known & (rows.ends > limits) & ~is_beyond & ~is_clipped,
        "end beyond their chromosome, though no window was lost by it",
    )
    intervals, centres = clipped.take(kept), summits[kept]
    if size == WHOLE_PEAKS and peaks.exons:
        intervals, kept = _split_at_introns(intervals, kept, peaks)
        is_split = np.isin(kept, list(peaks.exons))
        centres = np.where(is_split, (intervals.starts + intervals.ends) // 2, summits[kept])
        notes.count(
            np.isin(np.arange(len(summits)), kept[is_split]),
            "are spliced, and each of their blocks is a sequence of its own",
        )
    return Windows(
        intervals,
        [peaks.names[row] for row in kept.tolist()],
        rows.is_reverse[kept] * (not both_strands),
        centres,
        kept,
        _ranks(rows.strengths[kept]),
        clipped.take(usable),
        Intervals(chromosomes, rows.starts, rows.ends).take(np.flatnonzero(is_known)),
        {
            "format": peaks.layout.format,
            "genome": genome.source,
            "read": len(summits),
            "dropped": len(summits) - len(usable),
            "excluded": int(is_excluded.sum()),
            "clipped": int(is_clipped.sum()),
            "has_summits": bool(has_summit.any() or (rows.ends - rows.starts <= 1).all()),
            "ranked_by": notes.ranked_by,
            "reading": reading,
        },
        notes.warnings,
    )


def _split_at_introns(spans: Intervals, rows: Ints, peaks: Peaks) -> tuple[Intervals, Ints]:
    """The exons within the spans of those rows, and the row of each."""
    pieces = [
        (chromosome, max(start, first), min(end, last), row)
        for row, chromosome, first, last in zip(
            rows.tolist(), spans.chromosomes, spans.starts, spans.ends, strict=True
        )
        for start, end in peaks.exons.get(row, [(first, last)])
        if max(start, first) < min(end, last)
    ]
    chromosomes, starts, ends, owners = np.array(pieces, np.int64).reshape(-1, 4).T
    return Intervals(chromosomes, starts, ends), owners


def _touch(spans: Intervals, blacklist: Occupied, peaks: Peaks) -> Flags:
    """What lies in an intron does not count."""
    touches = blacklist.touches(spans)
    spliced = np.array([row for row in peaks.exons if touches[row]], np.int64)
    exons, owners = _split_at_introns(spans.take(spliced), spliced, peaks)
    touches[spliced] = np.isin(spliced, owners[blacklist.touches(exons)])
    return touches


def _ranks(strengths: Floats) -> Ints | None:
    """How many peaks are stronger than each. Those without a value come last."""
    weaknesses = np.where(np.isnan(strengths), np.inf, -strengths)
    ranks: Ints = np.searchsorted(np.sort(weaknesses), weaknesses)
    return ranks if ranks.any() else None


def _strongest(peaks: Peaks, usable: Ints, top: int, notes: Notes) -> Ints:
    """In the order of the file, which also breaks ties."""
    if top >= len(usable):
        return usable
    strengths = peaks.rows.strengths[usable]
    is_missing = np.isnan(strengths)
    strengths = np.where(is_missing, -np.inf, strengths)
    if strengths.min() == strengths.max():
        if peaks.layout.rank_doubt:
            raise InputError(f"{peaks.source}: {peaks.layout.rank_doubt}")
        notes.ranked_by = "order in the file"
        notes.add(
            f"no column of scores that differ was recognised, so the first {top:,} were taken; "
            "--rank-by names one, or says with `order` that the strongest come first"
        )
    else:
        notes.ranked_by = peaks.layout.strength_name
        log.info("Taking the top %s peaks by %s", f"{top:,}", one_line(notes.ranked_by))
        unranked = np.zeros(len(peaks.names), bool)
        unranked[usable] = is_missing
        notes.count(unranked, f"have no {notes.ranked_by}, and were ranked last")
        if peaks.layout.rank_caveat:
            notes.add(peaks.layout.rank_caveat)
        last, following = -np.partition(-strengths, [top - 1, top])[top - 1 : top + 1]
        if last == following and (tied := np.sum(strengths == last)) > max(_FEW_TIES, top // 2):
            notes.add(
                f"{tied:,} peaks share the {notes.ranked_by} at which --top-peaks cuts, so their "
                "order in the file chose among them; --rank-by can name a finer column"
            )
    return usable[np.sort(np.argsort(-strengths, kind="stable")[:top])]
