"""How often `mces enrich` reports a known motif where the sets differ in none."""

import argparse
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.sequences import SEPARATOR, UNKNOWN, Sequences, base_frequencies
from mces.dataset.sampling import Sampler
from mces.io.fasta import DNA
from mces.io.sources import TextFile
from mces.known.library import require_library
from mces.known.ranking import Ranker, Ranking
from mces.sites.census import SetCensus
from mces.sites.library import Panel
from mces.stats.balance import Comparison, balance, log10_qvalues
from mces.stats.sample import shuffled_controls
from measuring import print_header, print_row

Random = np.random.Generator
Sets = tuple[Sequences, Sequences | None]
Case = Callable[[Random, int], Sets]


class Kind(NamedTuple):
    """Sequences from a Markov chain, each with its own GC content."""

    gc: float = 0.45
    cpg: float = 1  # how much of the chance of G after C is left
    lengths: tuple[int, int] = (100, 100)
    summit_gc: float = 0  # is added in the middle third

    def draw(self, rng: Random, count: int) -> Sequences:
        lengths = rng.integers(*self.lengths, count, endpoint=True)
        contents = (self.gc + 0.04 * rng.standard_normal(count)).clip(0.2, 0.8)
        text = np.zeros((count, self.lengths[1] + 1), np.uint8)
        for place in range(self.lengths[1]):
            gc = contents + self.summit_gc * (np.abs(place / lengths - 0.5) < 1 / 6)
            guanine = gc * np.where(text[:, place - 1] == 1, self.cpg, 1)
            bounds = np.cumsum([1 - gc, gc, guanine, 1 - gc], 0)
            text[:, place] = (rng.random(count) * bounds[3] > bounds[:3]).sum(0)
        text[np.arange(count), lengths] = SEPARATOR
        return Sequences.from_text(text[np.arange(text.shape[1]) <= lengths[:, None]])


def _drawn(test: Kind, control: Kind | None, controls_per_test: int = 1) -> Case:
    return lambda rng, n: (test.draw(rng, n), control and control.draw(rng, controls_per_test * n))


def _with_duplicates(rng: Random, count: int) -> Sets:
    """A tenth of the test sequences come ten times more, some of them shifted."""
    long = Kind(lengths=(120, 120)).draw(rng, count)
    rows = np.concatenate([np.arange(count), np.arange(count) % (count // 10)])
    shifts = rng.choice([0, 0, 7, 20], len(rows))
    return long.cut(rows, shifts, np.full(len(rows), 100)), Kind().draw(rng, count)


SIMULATED: dict[str, Case] = {
    "no control": _drawn(Kind(cpg=0.3), None),
    "a like control": _drawn(Kind(), Kind()),
    "five times the controls": _drawn(Kind(), Kind(), 5),
    "GC 52% against 42%": _drawn(Kind(0.52), Kind(0.42)),
    "GC 65% against 35%": _drawn(Kind(0.65), Kind(0.35)),
    "CpG in full against a quarter": _drawn(Kind(), Kind(cpg=0.25)),
    "GC 20 points higher at the summit": _drawn(Kind(0.4, summit_gc=0.2), Kind(0.467)),
    "200 bp against 100": _drawn(Kind(lengths=(200, 200)), Kind()),
    "length, GC and CpG at once": _drawn(Kind(0.5, 0.8, (80, 200)), Kind(0.44, 0.3, (50, 170))),
    "half are duplicates": _with_duplicates,
}


def genomic_cases(genome: str) -> dict[str, Case]:
    """Real windows, dealt to the sets by lots that only their length and composition weight."""
    text = Sequences.join(list(TextFile(genome).batches(DNA))).text
    rows = text[: len(text) // 200 * 200].reshape(-1, 200)
    rows = rows[rows.max(1) < UNKNOWN]
    gc = ((rows[:, :100] == 1) | (rows[:, :100] == 2)).mean(1)
    cpg = ((rows[:, :99] == 1) & (rows[:, 1:100] == 2)).sum(1)
    whole = Sequences(rows.ravel(), np.arange(len(rows) + 1) * 200)

    def dealt(weights: Floats, length: int = 100, controls_per_test: int = 1) -> Case:
        def case(rng: Random, count: int) -> Sets:
            test = np.argsort(rng.exponential(size=len(rows)) / weights)[:count]
            others = np.delete(np.arange(len(rows)), test)
            control = rng.choice(others, controls_per_test * count, replace=False)
            return windows(test, length), windows(control, 100)

        return case

    def windows(chosen: Ints, length: int) -> Sequences:
        return whole.cut(chosen, np.zeros_like(chosen), np.full(len(chosen), length))

    return {
        "genome: a like control": dealt(np.ones(len(rows))),
        "genome: ten times the controls": dealt(np.ones(len(rows)), controls_per_test=10),
        "genome: richer in GC": dealt(np.exp(12 * gc)),
        "genome: richer in CpG": dealt((1.0 + cpg) ** 2),
        "genome: 200 bp against 100": dealt(np.ones(len(rows)), 200),
    }


def rank(sets: Sets, matrices: Sequence[Floats]) -> Ranking:
    """What `mces enrich` does to them, without its job and its table."""
    test = _distinct(sets[0])
    control = _distinct(sets[1]) if sets[1] else shuffled_controls(test, 1)
    comparison = balance(test, control, 1) if sets[1] else Comparison.of_alike(test, control)
    panel = Panel.of_probabilities(matrices, base_frequencies(test.base_counts(), True))
    censuses = [SetCensus(own, len(panel)) for own in (test, control)]
    return Ranker(panel, comparison, (test, control), censuses, True).rank()


def _distinct(sequences: Sequences) -> Sequences:
    sampler = Sampler(1, True)
    sampler.add(sequences)
    return sampler.draw().sequences


def error_rates(case: Case, matrices: Sequence[Floats], count: int, runs: int) -> tuple[int, float]:
    """The runs with any q under 0.05, and the fraction of p-values under 0.01."""
    rankings = (rank(case(np.random.default_rng(run), count), matrices) for run in range(runs))
    pvalues = np.array([np.sort(ranking.log10_pvalues) for ranking in rankings])
    wrong = sum(log10_qvalues(own)[0] < np.log10(0.05) for own in pvalues)
    return int(wrong), float((pvalues < -2).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--genome", metavar="FASTA", help="one chromosome, for real windows too")
    parser.add_argument("--known", metavar="FILE", help="default: JASPAR's vertebrates")
    parser.add_argument("--sequences", type=int, default=1000, help="in the test set")
    parser.add_argument("--runs", type=int, default=60)
    arguments = parser.parse_args()
    library = require_library(arguments.known, None if arguments.known else "vertebrates")
    matrices = [motif.matrix for motif in library.motifs]
    cases = SIMULATED | (genomic_cases(arguments.genome) if arguments.genome else {})
    print_header("The sets", f"Of {arguments.runs} runs, with any q < 0.05", "p < 0.01")
    for name, case in cases.items():
        wrong, small = error_rates(case, matrices, arguments.sequences, arguments.runs)
        print_row(name, wrong, f"{small:.2%}")


if __name__ == "__main__":
    main()
