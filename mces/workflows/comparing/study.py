"""Reads the samples: a pool of their sequences, and the design that ties the two together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mces.arrays import Ints
from mces.core.comparing import COMPARED_SIZE
from mces.core.options import Method
from mces.dataset.intake import letters_for
from mces.dataset.regions.assemblies import Assembly
from mces.dataset.samples.columns import Labels, read_columns
from mces.dataset.samples.design import Design
from mces.dataset.samples.loci import find_loci
from mces.dataset.samples.pool import FEWEST_BASES, UNUSABLE, Pool
from mces.errors import InputError
from mces.io.sources import Source
from mces.runners import Launcher
from mces.stats.covariates import explained_by_length
from mces.workflows.inputs import InputSet, open_loader

_FEW_REGIONS = 30
_APART = 0.8  # of a sample's variance that length explains, when few lengths are in common
_LARGE_LOCUS = 0.2  # of the sequences


@dataclass(frozen=True)
class Samples:
    """With `columns`, there is one source: the table."""

    sources: Mapping[str, Source]
    genome: str | None
    columns: Sequence[str] = ()
    column_type: str | None = None


@dataclass(frozen=True)
class Study:
    pool: Pool
    design: Design
    loci: Ints
    assembly: Assembly | None
    inputs: list[dict[str, Any]]  # for compare.json
    warnings: list[str]


def read_study(launcher: Launcher, method: Method, samples: Samples) -> Study:
    return _Reader(launcher, method).study(samples)


class _Reader:
    def __init__(self, launcher: Launcher, method: Method) -> None:
        self._launcher = launcher
        self._method = replace(method, size=method.size or COMPARED_SIZE)
        letters = letters_for(method.mask_lower_case)
        self._pool = Pool(launcher.scratch / "pool", letters, method.both_strands)
        self._inputs: list[dict[str, Any]] = []
        self._warnings: list[str] = []

    def study(self, samples: Samples) -> Study:
        with open_loader(self._launcher, self._method, samples.genome) as loader:
            loaded = (
                loader.load(source, self._method.top_peaks, columns=samples.columns)
                for source in map(self._launcher.in_driver, samples.sources.values())
            )
            if samples.columns:
                design = self._of_table(next(loaded), samples.column_type)
                files: list[Ints] = [np.arange(len(self._pool))]
            else:
                files = [self._add(own) for own in loaded]
                design = Design.of_members(list(samples.sources), files, len(self._pool))
            assembly = loader.assembly
        self._check_sizes(design, self._inputs[0]["name"])
        if design.kind == "labels" and (longest := self._common_length(design)):
            self._pool, numbers = self._pool.part(longest=longest)
            design = design.merged(numbers, len(self._pool))
            files = [numbers[own[own != UNUSABLE]] for own in files]
        loci = find_loci(self._pool, [own[own != UNUSABLE] for own in files])
        if (largest := np.bincount(loci).max()) > _FEW_REGIONS + _LARGE_LOCUS * len(loci):
            self._warnings.append(
                f"{largest:,} of the {len(loci):,} sequences overlap in one chain, and count as "
                "one region, which weakens the tests. Sliding windows do that, and so do adapters."
            )
        warnings = loader.warnings + self._warnings
        return Study(self._pool, design, loci, assembly, self._inputs, warnings)

    def _add(self, loaded: InputSet) -> Ints:
        name, numbers = loaded.source.name, self._pool.add(loaded.source)
        self._warnings += loaded.source.seen.warnings(name)
        unusable = int((numbers == UNUSABLE).sum())
        short = f"fewer than {FEWEST_BASES} known bases"
        if unusable == len(numbers):
            cause = f"its sequences all have {short}" if unusable else "it has no sequences"
            raise InputError(f"{name}: the sample is empty: {cause}")
        if unusable:
            self._warnings.append(
                f"{name}: {unusable:,} of the {len(numbers):,} sequences have {short}, and were "
                "left out."
            )
        facts = {"name": name, "sha256": loaded.source.sha256, "records": len(numbers)}
        self._inputs.append(facts | loaded.facts)
        return numbers

    def _of_table(self, table: InputSet, column_type: str | None) -> Design:
        if not (table.peaks and table.windows):
            raise InputError(
                f"{table.source.name}: it holds sequences, and --by needs a table of regions"
            )
        read, warnings = read_columns(table.peaks, column_type)
        self._warnings += warnings
        rows = table.windows.rows
        numbers = self._add(table)
        if isinstance(read, Labels):
            members = [numbers[read.samples[rows] == own] for own in range(len(read.names))]
            design = Design.of_members(read.names, members, len(self._pool))
        else:
            design = Design.of_values(
                replace(read, table=read.table[rows]), numbers, len(self._pool)
            )
        # What no sample has must not set a threshold, or the result would hang on rows left out.
        is_used = design.holds.sum(1) > 0
        if is_used.any() and not is_used.all():
            self._pool, _ = self._pool.part(is_used)
            return replace(design, table=design.table[is_used])
        return design

    def _check_sizes(self, design: Design, table: str) -> None:
        for name, size in zip(design.names, design.holds.sum(0).tolist(), strict=True):
            if not size:
                raise InputError(f"{table}: sample {name!r} is empty: none of its regions is left")
            if size < _FEW_REGIONS:
                self._warnings.append(
                    f"Sample {name!r} has only {size} distinct region{'s' * (size > 1)}, too few "
                    "to show much."
                )

    def _common_length(self, design: Design) -> int | None:
        """No regression can tell a sample from its length if it shares that with no other."""
        lengths = self._pool.base_counts[0]
        shares = explained_by_length(lengths, design.table)
        longest = min(int(np.median(lengths[own])) for own in design.holds.T)
        if shares.max() < _APART or longest == lengths.max():
            return None
        self._warnings.append(
            f"The sequences of {design.names[shares.argmax()]!r} differ in length from nearly all "
            f"others, so every sequence was cut to its middle {longest:,} bp."
        )
        return longest
