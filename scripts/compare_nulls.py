"""How often `mces compare` reports a motif where the samples differ in none.

The sequences are scanned once. Each run then deals them to samples, or gives them values, in a way
that no motif has a part in.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mces.arrays import Bytes, Floats, Ints
from mces.core.options import Execution, Method
from mces.dataset.samples.columns import Values
from mces.dataset.samples.design import Design
from mces.io.sources import TextFile
from mces.known.library import require_library
from mces.runners import open_launcher
from mces.sites.grades import graded, scoring_panel
from mces.stats.association import Association, Response
from mces.stats.covariates import Covariates
from mces.workflows.comparing.model import effects_of
from mces.workflows.comparing.scores import score_pool
from mces.workflows.comparing.study import Samples, read_study
from measuring import print_header, print_row

Random = np.random.Generator


@dataclass(frozen=True)
class Regions:
    base_counts: Ints
    loci: Ints
    scores: Bytes

    @classmethod
    def read(cls, files: list[Path], genome: str | None, known: Path | None) -> "Regions":
        library = require_library(known, None if known else "vertebrates")
        panel = scoring_panel([motif.matrix for motif in library.motifs])
        samples = Samples({str(file): TextFile(str(file)) for file in files}, genome)
        with open_launcher(Execution(threads=1)) as launcher:
            study = read_study(launcher, Method(), samples)
            scores, _ = score_pool(launcher, study.pool, panel)
            return cls(study.pool.base_counts, study.loci, scores.rows(0, len(panel)))

    def some(self, count: int, rng: Random, *, overlapping: bool) -> "Regions":
        """The sequences of so many loci: all of each, or one."""
        _, firsts = np.unique(self.loci, return_index=True)
        rows = rng.permutation(firsts)[:count]
        rows = np.flatnonzero(np.isin(self.loci, self.loci[rows])) if overlapping else rows
        loci = np.unique(self.loci[rows], return_inverse=True)[1]
        return Regions(self.base_counts[:, rows], loci, self.scores[:, rows])

    def __len__(self) -> int:
        return len(self.loci)

    def standard(self, row: int) -> Floats:
        """GC content for 1, CpG content for 2 and length for 0, in standard deviations."""
        values = self.base_counts[row] / (self.base_counts[0] if row else 1)
        standard: Floats = (values - values.mean()) / max(values.std(), 1e-9)
        return standard


def _labels(samples: Ints) -> Design:
    members = [np.flatnonzero(samples == own) for own in np.unique(samples)]
    return Design.of_members([""] * len(members), members, len(samples))


def _values(table: Floats, *, are_counts: bool = False) -> Design:
    values = Values([""] * table.shape[1], table, are_counts)
    return Design.of_values(values, np.arange(len(table)), len(table))


def shuffled(regions: Regions, rng: Random) -> Design:
    return _labels(rng.choice(5, len(regions), p=[0.02, 0.05, 0.13, 0.3, 0.5]))


def following(row: int, noise: float) -> Callable[[Regions, Random], Design]:
    def deal(regions: Regions, rng: Random) -> Design:
        values = regions.standard(row) + noise * rng.normal(size=len(regions))
        cuts = np.quantile(values, rng.uniform([0.1, 0.6], [0.4, 0.9]))
        return _labels(np.searchsorted(cuts, values))

    return deal


def shared(regions: Regions, rng: Random) -> Design:
    """Three replicates of one kind of cell, which share their loci, and one of another."""
    is_other = (rng.random(regions.loci.max() + 1) < 0.4)[regions.loci]
    is_held = rng.random((len(regions), 4)) < 0.6
    is_held[np.arange(len(regions)), rng.integers(3, size=len(regions))] = True
    table = np.where(is_other[:, None], [0, 0, 0, 1], is_held * [1, 1, 1, 0])
    return Design("labels", [""] * 4, table.astype(float))


def signed(regions: Regions, rng: Random) -> Design:
    """Heavy tails, with a mean and a spread that hang on GC content, and a tenth missing."""
    gc = regions.standard(1)
    values = gc + gc**2 / 3 + np.exp(gc / 2) * rng.standard_t(3, len(regions))
    return _values(np.where(rng.random(len(regions)) < 0.1, np.nan, values)[:, None])


def counts(regions: Regions, rng: Random) -> Design:
    """Depths differ thirtyfold, each sample has a GC bias, and a motif opens regions in all."""
    gc, motif = regions.standard(1), graded(regions.scores[rng.integers(len(regions.scores))][None])
    rates = np.exp(rng.normal(size=motif.shape) + 2 * motif + np.outer(gc, rng.normal(0, 0.3, 4)))
    table = rng.poisson(rates * [1, 3, 10, 30] * rng.gamma(10, 0.1, rates.shape))
    return _values(table.astype(float), are_counts=True)


NULLS = {
    "Shuffled labels, for 2% to 50% of the regions": shuffled,
    "Labels that follow GC content": following(1, 1),
    "Labels that are ranges of GC content": following(1, 0),
    "Labels that follow CpG content": following(2, 0.5),
    "Replicates that share overlapping regions": shared,
    "A signed column that follows GC content": signed,
    "Counts of uneven depth and GC bias": counts,
}


def error_rate(
    regions: Regions, null: Callable[[Regions, Random], Design], loci: int, runs: int
) -> float:
    """The fraction of runs with any q under 0.05. Every twenty runs get other regions."""
    rng, errors = np.random.default_rng(loci), 0
    for first in range(0, runs, 20):
        own = regions.some(loci, rng, overlapping=null is shared)
        covariates = Covariates.of(own.base_counts)
        designs = [null(own, rng) for _ in range(min(20, runs - first))]
        responses = [Response.of(d.table, d.kind == "labels", covariates) for d in designs]
        # Columns are tested one by one, so that all the runs can go at once.
        joined = Response(np.hstack([r.residuals for r in responses]), np.ones((len(own), 1)))
        _, z = Association(joined, covariates, own.loci).test(graded(own.scores))
        ends = np.cumsum([len(design.names) for design in designs])
        for design, part in zip(designs, np.hsplit(z, ends[:-1]), strict=True):
            errors += bool(effects_of(design, part, part).is_significant.any())
    return errors / runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="peak files that overlap each other")
    parser.add_argument("--genome", required=True)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--loci", type=int, nargs="+", default=[300, 3000])
    arguments = parser.parse_args()
    regions = Regions.read(arguments.files, arguments.genome, None)
    print_header("Where no motif differs", *(f"{count:,} loci" for count in arguments.loci))
    for name, null in NULLS.items():
        rates = (error_rate(regions, null, count, arguments.runs) for count in arguments.loci)
        print_row(name, *(f"{rate:.1%}" for rate in rates))


if __name__ == "__main__":
    main()
