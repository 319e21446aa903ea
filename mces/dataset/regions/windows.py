"""Chooses the stretch of genome that stands for each peak, and counts what does not fit."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

from mces.arrays import Flags, Floats, Ints
from mces.core.options import WHOLE_PEAKS, WINDOW_SIZES
from mces.dataset.regions.chromosomes import ABSENT, match_chromosomes, some_names
from mces.dataset.regions.intervals import Intervals, Occupied
from mces.errors import InputError
from mces.io.fasta import LONGEST_RECORD
from mces.io.genome.reading import Genome
from mces.io.peaks.reading import NO_SUMMIT, Peaks
from mces.io.tables import one_line

log = logging.getLogger("mces")

MOST_LETTERS = 20_000_000_000
_SUSPECT_ASSEMBLY = 3  # peaks beyond the ends; one or two can be a caller's slip
_WRONG_ASSEMBLY = 0.25  # of the peaks


@dataclass(frozen=True)
class Windows:
    intervals: Intervals
    labels: list[bytes]
    is_reverse: Ints
    summits: Ints  # on the chromosome
    rows: Ints  # of the file's peaks, counted from 0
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
    rows, notes = peaks.rows, _Notes(peaks, genome)
    matched = match_chromosomes(peaks.chromosome_names, genome.names)
    notes.about_names(matched)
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
    clipped = Intervals(chromosomes, np.maximum(starts, 0), np.minimum(ends, limits))
    is_beyond = is_known & ((summits >= limits) | (rows.ends < 0))
    notes.about_ends(is_beyond, is_known, limits)
    is_empty = is_known & ~is_beyond & (clipped.lengths <= 0)
    fits = is_known & ~is_beyond & ~is_empty
    is_excluded = np.zeros_like(fits)
    if blacklist is not None:
        whole = Intervals(chromosomes, np.minimum(rows.starts, starts), np.maximum(rows.ends, ends))
        is_excluded = fits & Occupied(blacklist).touches(whole)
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
    return Windows(
        clipped.take(kept),
        [peaks.names[row] for row in kept.tolist()],
        rows.is_reverse[kept] * (not both_strands),
        summits[kept],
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
        },
        notes.warnings,
    )


def _ranks(strengths: Floats) -> Ints | None:
    """How many peaks are stronger than each. Those without a value come last."""
    weaknesses = np.where(np.isnan(strengths), np.inf, -strengths)
    ranks: Ints = np.searchsorted(np.sort(weaknesses), weaknesses)
    return ranks if ranks.any() else None


def _strongest(peaks: Peaks, usable: Ints, top: int, notes: "_Notes") -> Ints:
    """In the order of the file, which also breaks ties."""
    if top >= len(usable):
        return usable
    strengths = peaks.rows.strengths[usable]
    is_missing = np.isnan(strengths)
    strengths = np.where(is_missing, -np.inf, strengths)
    if strengths.min() == strengths.max():
        notes.ranked_by = "order in the file"
        notes.add(
            f"no column of scores that differ was recognised (head one `score`), so the first "
            f"{top:,} were taken"
        )
    else:
        notes.ranked_by = peaks.layout.strength_name
        log.info("Taking the top %s peaks by %s", f"{top:,}", one_line(notes.ranked_by))
        unranked = np.zeros(len(peaks.names), bool)
        unranked[usable] = is_missing
        notes.count(unranked, f"have no {notes.ranked_by}, and were ranked last")
    return usable[np.sort(np.argsort(-strengths, kind="stable")[:top])]


class _Notes:
    """Words the warnings, and raises where the peaks cannot belong to the genome."""

    def __init__(self, peaks: Peaks, genome: Genome) -> None:
        self._peaks, self._genome = peaks, genome
        self.warnings: list[str] = []
        self.ranked_by: str | None = None

    def add(self, text: str) -> None:
        self.warnings.append(f"{self._peaks.source}: {text}.")

    def count(self, flags: Flags, what: str, advice: str = "") -> None:
        if flags.any():
            line = self._peaks.rows.lines[flags.argmax()]
            self.add(
                f"{flags.sum():,} of the {len(flags):,} peaks {what} (first on line {line}){advice}"
            )

    def about_names(self, matched: Ints) -> None:
        peaks, genome = self._peaks, self._genome
        pairs = list(zip(peaks.chromosome_names, matched.tolist(), strict=True))
        absent = [name for name, place in pairs if place == ABSENT]
        contrast = f"the peaks have {some_names(absent)}, and the genome {some_names(genome.names)}"
        if len(absent) == len(pairs):
            raise self._error(
                0,
                f"no chromosome of the peaks is in {genome.source}: {contrast}; give the genome "
                "that the reads were aligned to",
            )
        renamed = [
            (n, genome.names[at]) for n, at in pairs if at != ABSENT and n != genome.names[at]
        ]
        if renamed:
            others = f", and so for {len(renamed) - 1:,} more" * (len(renamed) > 1)
            self.add(f"{renamed[0][0]!r} was taken for the genome's {renamed[0][1]!r}{others}")
        self.count(
            matched[peaks.rows.chromosomes] == ABSENT,
            "lie on chromosomes that the genome lacks, and were dropped",
            f": {contrast}",
        )

    def about_blacklist(self, is_excluded: Flags, fits: Flags) -> None:
        if fits.any() and is_excluded.sum() == fits.sum():
            raise self._error(0, "every peak touches the blacklist of --exclude")
        log.info(
            "%s: %s of the %s peaks touch the blacklist, and were dropped",
            one_line(self._peaks.source),
            f"{is_excluded.sum():,}",
            f"{len(fits):,}",
        )

    def about_summits(self, is_outside: Flags) -> None:
        self.count(is_outside, "have a summit outside of them, so their centre was taken")

    def about_ends(self, is_beyond: Flags, is_known: Flags, limits: Ints) -> None:
        count, advice = is_beyond.sum(), "give the genome that the reads were aligned to"
        is_suspect = count >= _SUSPECT_ASSEMBLY
        if count == is_known.sum() or (is_suspect and count > _WRONG_ASSEMBLY * is_known.sum()):
            row = int(is_beyond.argmax())
            name = self._peaks.chromosome_names[self._peaks.rows.chromosomes[row]]
            raise self._error(
                row,
                f"{count:,} of the {len(is_beyond):,} peaks lie beyond the end of their chromosome "
                f"({name!r} has {limits[row]:,} bp in {self._genome.source}); this looks like the "
                f"wrong assembly: {advice}",
            )
        self.count(
            is_beyond,
            "lie beyond the end of their chromosome, and were dropped",
            f". This may be the wrong assembly: {advice}" if is_suspect else "",
        )

    def about_lengths(self, lengths: Ints, kept: Ints, is_empty: Flags) -> None:
        if lengths.max(initial=0) < WINDOW_SIZES[0]:
            raise self._error(
                0, "the peaks are too short to hold a motif; widen them, as with --size 100"
            )
        if lengths.max() > LONGEST_RECORD or lengths.sum() > MOST_LETTERS:
            raise self._error(
                kept[lengths.argmax()],
                f"the peaks are beyond the limit of {LONGEST_RECORD:,} bp each or "
                f"{MOST_LETTERS:,} bp in all; give a smaller --size",
            )
        self.count(is_empty, "have no length, and were dropped")

    def _error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self._peaks.source}, line {self._peaks.rows.lines[row]}: {cause}")
