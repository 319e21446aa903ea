"""What a user can set, checked at the door. Imports nothing heavy, so that --help is quick."""

import math
import numbers
import os
import re
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Self

from mces.core.peak_reading import PEAK_FORMATS, READING_OPTIONS, PeakReading
from mces.errors import OptionError

CLUSTER_RUNNERS = ("hadoop", "spark")
RUNNERS = ("auto", "inline", "local", *CLUSTER_RUNNERS)
STRANDS = ("both", "forward")
BACKGROUNDS = ("genome", "flanks", "shuffle")
WHOLE_PEAKS = "given"
WINDOW_SIZES = (6, 1_000_000)
LONGEST_SUBSTRING = 32
MOTIF_LENGTHS = (5, 60)
BLOCK_SIZES = (100, 1_000_000_000)
DEFAULT_SEED = 1
DEFAULT_SIZE = 100
DEFAULT_SITE_PVALUE = 1e-4
PAIR_SITE_PVALUE = 5e-4  # two sites at a set distance are rare enough to let each be weaker
DEFAULT_MAX_GAP = 100
MAX_GAPS = (10, 1000)  # a gap is judged by its neighbours
MOST_SITE_PVALUE = 0.01
DEFAULT_BLOCK_SIZE = 20_000_000
DEFAULT_MAX_MOTIFS = 10
DEFAULT_MAX_EVALUE = 0.05


@dataclass(frozen=True, kw_only=True)
class Method:
    """The options that decide the result. None stands for a value that follows from the data."""

    seed: int = DEFAULT_SEED
    length: int | None = None
    min_length: int | None = None
    max_length: int | None = None
    min_frequency: float | None = None
    min_growth: float | None = None
    strand: str | None = None
    max_motifs: int = DEFAULT_MAX_MOTIFS
    max_evalue: float | None = None
    as_published: bool = False
    mask_lower_case: bool = False
    size: int | str | None = None
    top_peaks: int | None = None
    background: str | None = None
    peak_format: str | None = None
    summit_column: str | int | None = None
    rank_by: str | int | None = None
    one_based: bool | None = None
    exclude: str | os.PathLike[str] | None = None
    ranked: bool = False
    taxon: str | None = None
    rna: bool = False

    def __post_init__(self) -> None:
        self._check_peak_options()
        if self.size != WHOLE_PEAKS:
            check_whole(self, "size", *WINDOW_SIZES, optional=True, other=f", or {WHOLE_PEAKS}")
        check_whole(self, "top_peaks", 1, 10**12, optional=True)
        if self.background is not None:
            check_choice(self, "background", BACKGROUNDS)
        if self.taxon is not None:  # the library knows which there are
            object.__setattr__(self, "taxon", str(self.taxon).strip().lower())
        check_whole(self, "seed", 0, 2**63 - 1)
        check_whole(self, "max_motifs", 1, 1000)
        check_whole(self, "length", *MOTIF_LENGTHS, optional=True)
        check_whole(self, "min_length", 1, LONGEST_SUBSTRING, optional=True)
        check_whole(self, "max_length", 1, LONGEST_SUBSTRING, optional=True)
        check_positive(self, "min_frequency", 1)
        check_positive(self, "min_growth")
        check_positive(self, "max_evalue")
        if self.strand is not None:
            check_choice(self, "strand", STRANDS)
        if self.min_length and self.max_length and self.min_length > self.max_length:
            raise OptionError(
                f"--min-length {self.min_length} is more than --max-length {self.max_length}"
            )

    def _check_peak_options(self) -> None:
        """Leaves each as JSON can hold it."""
        if self.peak_format is not None:
            spellings = {name.lower(): name for name in PEAK_FORMATS}
            spelt = spellings.get(str(self.peak_format).lower(), self.peak_format)
            object.__setattr__(self, "peak_format", spelt)
            check_choice(self, "peak_format", PEAK_FORMATS)
        for name in ("summit_column", "rank_by"):
            column = getattr(self, name)
            if isinstance(column, numbers.Integral) and not isinstance(column, bool):
                object.__setattr__(self, name, str(column))
            elif not (column is None or (isinstance(column, str) and column)):
                raise _refusal(name, "a column's heading or number", column)
        if self.one_based is not None:
            object.__setattr__(self, "one_based", bool(self.one_based))
        if isinstance(self.exclude, os.PathLike):
            object.__setattr__(self, "exclude", os.fspath(self.exclude))
        if not (self.exclude is None or (isinstance(self.exclude, str) and self.exclude)):
            raise _refusal("exclude", "the path of a file", self.exclude)

    def check_inputs(self, *, has_genome: bool, has_control: bool = False) -> None:
        if self.background and has_control:
            raise OptionError("--background makes a control; give it or a control file, not both")
        needs_genome = {
            "--size": self.size,
            "--top-peaks": self.top_peaks,
            "--peak-format": self.peak_format,
            "--summit-column": self.summit_column,
            "--rank-by": self.rank_by,
            "--one-based": self.one_based is not None,
            "--exclude": self.exclude,
            f"--background {self.background}": self.background not in (None, "shuffle"),
        }
        for option, given in needs_genome.items():
            if given and not has_genome:
                raise OptionError(f"{option} is for peaks, and needs --genome")

    @property
    def peak_reading(self) -> PeakReading:
        return PeakReading(**{name: getattr(self, name) for name in READING_OPTIONS})

    @property
    def both_strands(self) -> bool:
        return self.strand == "both" if self.strand else not (self.as_published or self.rna)

    @property
    def evalue_limit(self) -> float:
        return self.max_evalue or (math.inf if self.as_published else DEFAULT_MAX_EVALUE)


@dataclass(frozen=True)
class RunInput:
    """The test file of an earlier run, and the options that hold for that very file alone."""

    sha256: str
    method: Method


def default_background(has_genome: bool) -> str:
    return "genome" if has_genome else "shuffle"


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class Execution:
    """The options that decide where and how fast the work is done, and never its result."""

    runner: str = "auto"
    conf: str | None = None
    threads: int = field(default_factory=usable_cores)
    block_size: int = DEFAULT_BLOCK_SIZE
    relaxation: float | None = None

    @classmethod
    def of(cls, **given: Any) -> Self:
        """From options as users give them, with None for a default."""
        if isinstance(given.get("conf"), os.PathLike):
            given["conf"] = os.fspath(given["conf"])
        if "block_size" in given:
            given["block_size"] = parse_size(given["block_size"])
        return cls(**{name: value for name, value in given.items() if value is not None})

    def __post_init__(self) -> None:
        check_choice(self, "runner", RUNNERS)
        check_whole(self, "threads", 1, 4096)
        check_whole(self, "block_size", *BLOCK_SIZES)
        check_positive(self, "relaxation", 1)
        if self.conf is None:
            return
        if not (isinstance(self.conf, str) and self.conf):
            raise _refusal("conf", "the path of a file", self.conf)
        if self.runner not in CLUSTER_RUNNERS:
            raise OptionError(f"--conf needs --runner hadoop or spark, not {self.runner}")


def parse_size(size: int | str) -> int:
    """A number of letters, with decimal prefixes.

    >>> parse_size("170k"), parse_size("20M"), parse_size("1.5 MB")
    (170000, 20000000, 1500000)
    """
    if not isinstance(size, str):
        return size
    match = re.fullmatch(r"(\d{1,12}(?:\.\d*)?) ?([kmg]?)b?", size.strip().lower())
    if not match:
        raise OptionError(f"--block-size must be a size such as 170k or 20M, not {size!r}")
    return round(float(match[1]) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2]])


def checked_max_gap(max_gap: int) -> int:
    given = SimpleNamespace(max_gap=max_gap)
    check_whole(given, "max_gap", *MAX_GAPS)
    return int(given.max_gap)


def check_whole(
    owner: object, name: str, low: int, high: int, *, optional: bool = False, other: str = ""
) -> None:
    value = getattr(owner, name)
    if value is None and optional:
        return
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not (whole and low <= int(value) <= high):
        raise _refusal(name, f"a whole number from {low:,} to {high:,}{other}", value)
    object.__setattr__(owner, name, int(value))  # a numpy integer would not go into JSON


def check_positive(owner: object, name: str, high: float = math.inf) -> None:
    value = getattr(owner, name)
    if value is None:
        return
    if not (isinstance(value, numbers.Real) and math.isfinite(value) and 0 < float(value) <= high):
        limit = f" and at most {high}" if math.isfinite(high) else ""
        raise _refusal(name, f"a number above 0{limit}", value)
    object.__setattr__(owner, name, float(value))


def check_choice(owner: object, name: str, choices: tuple[str, ...]) -> None:
    if getattr(owner, name) not in choices:
        raise _refusal(name, f"one of {', '.join(choices)}", getattr(owner, name))


def _refusal(name: str, expected: str, value: object) -> OptionError:
    return OptionError(f"--{name.replace('_', '-')} must be {expected}, not {value!r}")
