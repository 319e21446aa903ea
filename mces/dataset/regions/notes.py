"""Words the warnings about peaks, and raises where they cannot be used as they are."""

import logging

from mces.arrays import Flags, Ints
from mces.core.options import WINDOW_SIZES
from mces.dataset.regions.chromosomes import ABSENT, some_names
from mces.errors import InputError
from mces.io.fasta import LONGEST_RECORD
from mces.io.genome.reading import Genome
from mces.io.peaks.reading import Peaks
from mces.io.tables import one_line

log = logging.getLogger("mces")

MOST_LETTERS = 20_000_000_000
_SUSPECT_ASSEMBLY = 3  # peaks beyond the ends; one or two can be a caller's slip
_WRONG_ASSEMBLY = 0.25  # of the peaks


class Notes:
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

    def about_reading(self, needs_centres: bool, needs_strands: bool) -> None:
        layout = self._peaks.layout
        if needs_centres and layout.summit_doubt:
            raise InputError(f"{self._peaks.source}: {layout.summit_doubt}")
        if needs_centres and layout.summit_caveat:
            self.add(layout.summit_caveat)
        if needs_strands and layout.strand_caveat:
            self.add(f"of the strands, {layout.strand_caveat}")

    def about_splicing(self, is_short: Flags) -> None:
        self.count(
            is_short,
            "are spliced, and their window was cut to the block that it lies in",
            "; for sequences across junctions, use `bedtools getfasta -split -s`",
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
