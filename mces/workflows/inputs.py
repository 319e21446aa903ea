"""Turns sequences, or peaks and a genome, into the sets that are cut into blocks."""

import contextlib
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mces.arrays import Ints
from mces.core.options import DEFAULT_SIZE, Method, RunInput, default_background
from mces.core.peak_reading import PeakReading
from mces.core.progress import showing_progress
from mces.dataset.intake import Intake, SetSummary, letters_for
from mces.dataset.lengths import check_longest
from mces.dataset.regions.assemblies import Assembly, identify_assembly
from mces.dataset.regions.backgrounds import FLANK_GAP, flanks, matched_controls
from mces.dataset.regions.hints import gap_warnings
from mces.dataset.regions.intervals import Intervals
from mces.dataset.regions.sources import GenomeWindows, Surveyed
from mces.errors import InputError
from mces.io.fasta import holds_sequences
from mces.io.genome.reading import Genome, open_genome
from mces.io.sources import Source, TextFile
from mces.io.streams import FREE_FOR_TABLES
from mces.output import provenance
from mces.runners import Launcher, beside_the_genome

if TYPE_CHECKING:
    from mces.dataset.regions.windows import Windows
    from mces.io.peaks.reading import Peaks

log = logging.getLogger("mces")

_FEWEST_CONTROLS = 0.1  # of those that are wanted; with fewer, finding nothing would mean nothing


@dataclass
class InputSet:
    source: Source
    windows: "Windows | None" = None
    facts: dict[str, Any] = field(default_factory=dict)  # for result.json
    peaks: "Peaks | None" = None  # only if columns were asked for

    def summit_shifts(self) -> Ints | None:
        """How far each summit lies past its sequence's centre."""
        if self.windows is None:
            return None
        windows, intervals = self.windows, self.windows.intervals
        offsets = np.where(
            windows.is_reverse,
            intervals.ends - 1 - windows.summits,
            windows.summits - intervals.starts,
        )
        shifts: Ints = offsets - intervals.lengths // 2
        return shifts


class _Loader:
    def __init__(self, launcher: Launcher, method: Method, genome: Genome | None) -> None:
        self._launcher, self._method, self._genome = launcher, method, genome
        self._letters = letters_for(method.mask_lower_case)
        self._blacklist: Intervals | None = None
        self._test_headings: tuple[str, ...] | None = None
        self.warnings: list[str] = []
        self.assembly = identify_assembly(genome.names, genome.sizes.tolist()) if genome else None

    def load(
        self,
        source: Source,
        top: int | None = None,
        earlier: RunInput | None = None,
        columns: Sequence[str] = (),
    ) -> InputSet:
        """One loader for test and control."""
        if self._genome is None:
            return InputSet(source)
        source = self._launcher.in_driver(source)
        if not isinstance(source, TextFile) or holds_sequences(source.head()):
            return InputSet(source)
        # A run on sequences starts sooner without these.
        from mces.dataset.regions.windows import choose_windows
        from mces.io.peaks.reading import read_peaks

        with (
            showing_progress("  Read", source.fraction_read),
            source.reading(FREE_FOR_TABLES) as chunks,
        ):
            if earlier and earlier.method != self._method:
                chunks = iter(list(chunks))  # the checksum is known at the end
                if earlier.sha256 == source.sha256:
                    self._method, top = earlier.method, earlier.method.top_peaks
            method = self._method
            # The options describe the first peak file, and any other with the same columns.
            reading = replace(method.peak_reading, only_for=self._test_headings)
            peaks = read_peaks(chunks, source.name, reading, columns)
        self._test_headings = self._test_headings or tuple(peaks.headings)
        size, blacklist = method.size or DEFAULT_SIZE, self._excluded(self._genome)
        windows = choose_windows(peaks, self._genome, size, top, method.both_strands, blacklist)
        self.warnings += windows.warnings
        if not method.mask_lower_case:
            self.warnings += gap_warnings(windows.intervals, self._genome, source.name)
        cut = GenomeWindows(
            source.name, self._genome, windows.intervals, windows.is_reverse, windows.labels
        )
        cut.sha256 = source.sha256
        return InputSet(cut, windows, {"peaks": windows.facts}, peaks if columns else None)

    def _excluded(self, genome: Genome) -> Intervals | None:
        if self._blacklist is None and self._method.exclude:
            from mces.dataset.regions.blacklists import read_blacklist

            self._blacklist = read_blacklist(self._method.exclude, genome)
        return self._blacklist

    def load_pair(self, test: Source, control: Source | None) -> tuple[InputSet, InputSet | None]:
        """The control is None where the test set is to be shuffled."""
        loaded = self.load(test, self._method.top_peaks)
        if not loaded.windows and (self._method.size or self._method.top_peaks):
            self.warnings.append(
                f"{test.name} holds sequences, not peaks, so --size and --top-peaks left it whole."
            )
        if not loaded.windows and self._method.exclude:
            self.warnings.append(
                f"{test.name} holds sequences, not peaks, so --exclude dropped none of them."
            )
        other = self.load(control) if control else None
        if self._test_headings is None and self._method.peak_reading != PeakReading():
            self.warnings.append(
                f"{test.name} holds sequences, not peaks, so the options on how to read peaks "
                "were not used."
            )
        if other:
            return loaded, other
        kind = self._method.background or default_background(self._genome is not None)
        if self._genome is None or kind == "shuffle":
            return loaded, None
        return loaded, self._background(loaded, self._genome, kind)

    def _background(self, test: InputSet, genome: Genome, kind: str) -> InputSet | None:
        log.info("Choosing controls in the genome")
        name = test.source.name
        survey = test.source = Surveyed(test.source, self._letters, self._launcher.scratch / "test")
        if not (survey.gc_bins >= 0).any():
            return None  # taking in the test set will say what is wrong with it
        if windows := test.windows:
            coordinates, is_reverse = windows.intervals, windows.is_reverse
            avoided = windows.every_window
        else:
            coordinates, is_reverse = survey.coordinates(self._letters, genome)
            avoided = coordinates
            self._check_coordinates(name, len(coordinates), len(survey.lengths), kind)

        blacklist = self._excluded(genome) or Intervals.join([])
        if kind == "flanks":
            controls, owners = flanks(coordinates, Intervals.join([avoided, blacklist]), genome)
            source = GenomeWindows(
                f"flanks in {genome.source}", genome, controls, is_reverse[owners]
            )
            wanted = 2 * len(coordinates)
            shortage = f"flanks, {FLANK_GAP} bp from the peaks, are whole and clear of other peaks"
        else:
            avoided = Intervals.join([avoided, windows.every_peak]) if windows else avoided
            controls = matched_controls(
                survey.lengths, survey.gc_bins, avoided, genome, self._method.seed, blacklist
            )
            source = GenomeWindows(f"windows of {genome.source}", genome, controls)
            wanted = int(np.count_nonzero(survey.gc_bins >= 0))
            shortage = "controls could be found in the genome, clear of the peaks"
        if len(controls) < wanted:
            message = f"{name}: only {len(controls):,} of {wanted:,} {shortage}"
            if len(controls) < _FEWEST_CONTROLS * wanted:
                raise InputError(f"{message}; use --background shuffle, or give a control")
            self.warnings.append(f"{message}.")
        return InputSet(source, facts={"background": kind, "genome": genome.source})

    def _check_coordinates(self, name: str, located: int, sequences: int, kind: str) -> None:
        if located == sequences:
            return
        cause = (
            f"{name}: {sequences - located:,} of the {sequences:,} sequences have no name like "
            "chr1:100-200 that gives their coordinates"
        )
        if kind == "flanks" and not located:
            raise InputError(
                f"{cause}, so they have no flanks; give peaks, or another --background"
            )
        effect = "they have no flanks" if kind == "flanks" else "controls may overlap them"
        self.warnings.append(f"{cause}, so {effect}.")


@dataclass(frozen=True)
class Sets:
    """What the driver keeps of the inputs once they are in blocks."""

    test: SetSummary
    control: SetSummary | None
    summit_shifts: Ints | None  # None unless the test set was peaks
    description: dict[str, Any]  # for result.json
    warnings: list[str]
    # For each test record, how many are stronger. None without a clear ranking column.
    strength_ranks: Ints | None = None
    assembly: Assembly | None = None

    @property
    def is_rna(self) -> bool:
        return "rna" in self.description["test"]


@beside_the_genome
def take_in_pair(
    launcher: Launcher, method: Method, test: Source, control: Source | None, genome: str | None
) -> Sets:
    with open_loader(launcher, method, genome) as loader:
        first, second = loader.load_pair(test, control)
        sets = [(first.source, _intake(launcher, method, is_test=True, shuffle=second is None))]
        if second:
            sets.append((second.source, _intake(launcher, method, is_test=False)))
        summary, *others = launcher.make_blocks(sets)
    for own in (summary, *others):
        check_longest(own.name, max(own.lengths))
        loader.warnings += own.seen.warnings(own.name)
    if summary.seen.is_fastq:
        log.info(
            "Each read is a sequence, as for SELEX. Reads of ChIP-seq need a peak caller first."
        )
    other = others[0] if second else None
    description: dict[str, Any] = {
        "test": provenance.describe_set(summary) | first.facts,
        "control": None,
    }
    if second and other:
        description["control"] = provenance.describe_set(other) | second.facts
    warnings = loader.warnings + provenance.input_warnings(summary, other, control is not None)
    if method.rna or summary.seen.is_rna:
        description["test"]["rna"] = True
        if method.both_strands and not method.strand:
            warnings.append(
                f"{summary.name} is RNA, but both strands were searched; --strand forward "
                "searches the given one alone."
            )
    ranks = first.windows.strength_ranks if first.windows else None
    return Sets(
        summary, other, first.summit_shifts(), description, warnings, ranks, loader.assembly
    )


@beside_the_genome
def take_in_alone(
    launcher: Launcher, method: Method, source: Source, genome: str | None, earlier: RunInput | None
) -> Sets:
    """A test set without a control, and without a description."""
    with open_loader(launcher, method, genome) as loader:
        loaded = loader.load(source, method.top_peaks, earlier)
        (summary,) = launcher.make_blocks(
            [(loaded.source, _intake(launcher, method, is_test=True))]
        )
    warnings = loader.warnings + summary.seen.warnings(summary.name)
    return Sets(summary, None, loaded.summit_shifts(), {}, warnings, assembly=loader.assembly)


def _intake(launcher: Launcher, method: Method, *, is_test: bool, shuffle: bool = False) -> Intake:
    size = launcher.execution.block_size
    return Intake(is_test, shuffle, size, method.seed, method.both_strands, method.mask_lower_case)


@contextlib.contextmanager
def open_loader(launcher: Launcher, method: Method, genome: str | None) -> Iterator[_Loader]:
    if genome is None:
        yield _Loader(launcher, method, None)
        return
    opened = open_genome(genome, letters_for(method.mask_lower_case), launcher.scratch)
    with contextlib.closing(opened):
        yield _Loader(launcher, method, opened)
