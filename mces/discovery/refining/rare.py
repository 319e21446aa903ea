"""Motifs of which the sample holds too few sites, though the whole sets have enough.

The mined counts propose them. A job gathers the stretches around their possible sites from all
blocks. With some ordinary sequences these make a sample of their own, which has nearly all the
sites and little else, and so is fitted like any other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.core.matrices import information, resized, smoothed
from mces.core.options import Method
from mces.core.sequences import SEPARATOR, Sequences
from mces.dataset.sampling import Sampler
from mces.discovery.mining.substrings import Substrings, word_bases
from mces.discovery.refining import tuning
from mces.discovery.refining.findings import Finding, finding_of
from mces.discovery.refining.fitting import finish, sketch
from mces.discovery.refining.proposals import (
    combine,
    strongest,
    word_log_likelihood_ratios,
    word_matrix,
)
from mces.discovery.refining.significance import rounded_surrogate
from mces.discovery.refining.similarity import is_piece, is_variant
from mces.stats.duplicates import within_fraction
from mces.stats.enrichment import best_rows, site_threshold
from mces.stats.sample import Sample


@dataclass(frozen=True)
class Bait:
    """A rough matrix, and which of its windows to gather."""

    matrix: Floats
    weights: Floats
    threshold: float
    fraction: float  # of the sequences, where all would be too many

    def gather(self, sequences: Sequences, both_strands: bool, seed: int) -> Sequences:
        """The stretch around each sequence's best window."""
        hits = kernels.find_hits(
            sequences.text, sequences.starts, self.weights, self.threshold, both_strands
        )
        hits = hits.take(best_rows(hits, None))
        rows, flank = hits.sequences, tuning.FLANK + tuning.REPEAT_FLANK
        middles = hits.positions - sequences.starts[rows]
        firsts = np.maximum(middles - flank, 0)
        ends = np.minimum(middles + len(self.matrix) + flank, sequences.lengths[rows])
        cut = sequences.cut(rows, firsts, ends - firsts)
        keys = cut.hashes(seed + 1, both_strands)
        return cut.take(np.flatnonzero(within_fraction(keys, self.fraction)))


def choose_baits(
    substrings: Substrings,
    sizes: tuple[int, int],
    unmasked: Sequences,
    sample: Sample,
    findings: Sequence[Finding],
) -> list[Bait]:
    """From the words whose excess in sets of those sizes the findings leave unexplained.

    `sample` is what the search left of the test sequences `unmasked` and of the controls.
    """
    scale = sizes[0] / sample.tests
    weights = word_log_likelihood_ratios(substrings, sample, sizes, tuning.RARE_FOLD)
    # Commoner words had their chance in the sample.
    is_rare = weights < tuning.SEEN_IN_SAMPLE * scale
    words = substrings.take(is_rare & (weights > tuning.RARE_WORD_NATS * substrings.lengths))
    before, after = words.count_in([unmasked.text, sample.test_text], sample.both_strands)
    words = words.take(2 * after >= before)
    folds = tuning.RARE_FOLD + sum(_explained(words, found, sample) for found in findings)
    weights = word_log_likelihood_ratios(words, sample, sizes, folds)
    weights[weights <= tuning.RARE_WORD_NATS * words.lengths] = 0
    rows = strongest(words, weights, tuning.CLUSTERED_PER_LENGTH)
    if not len(rows):
        return []
    proposals = [(weights[own].max(), m) for own, m in combine(words, weights, rows, sample)]
    proposals += [(weights[row], word_matrix(words, row)) for row in rows[: tuning.LONE_WORDS]]
    chosen: list[Floats] = []
    for _, matrix in sorted(proposals, key=lambda proposal: -proposal[0]):
        if not is_piece(matrix, [*chosen, *(found.matrix for found in findings)]):
            chosen.append(matrix)
    return [_bait(matrix, sample, scale) for matrix in chosen[: tuning.MOST_BAITS]]


def _explained(words: Substrings, found: Finding, sample: Sample) -> Floats:
    """By how many times its chance count a motif's sites raise each word's, at the most."""
    ratios, width = np.zeros(len(words)), len(found.matrix)
    for length, rows in words.rows_by_length():
        text = np.pad(word_bases(words.words[rows], length), ((0, 0), (0, 1)))
        text[:, -1] = SEPARATOR
        starts = np.arange(len(rows) + 1) * (length + 1)
        for first in range(3 - length, width - 2):
            part = resized(found.matrix, first, first + length, sample.background)
            weights = np.log(part / sample.background)
            hits = kernels.find_hits(text.ravel(), starts, weights, 1, sample.both_strands)
            ratios[rows] += np.bincount(hits.sequences, np.exp(hits.scores), len(rows))
    return 2 * ratios * found.fraction / max(float(sample.windows(width).mean()), 1)


def _bait(rough: Floats, sample: Sample, scale: float) -> Bait:
    """As low a threshold as the budget allows, but one that lets a typical site pass."""
    matrix = smoothed(rough, sample.background, 2 * tuning.PROPOSAL_SMOOTHING)
    typical = float(information(matrix, sample.background).sum()) * math.log(2)
    scores = np.sort(sample.hits(matrix, min(2, typical), sample.tests).scores)[::-1]
    affordable = scores[int(tuning.GATHERED / scale) :][:1]
    threshold = min(float(affordable.max(initial=2)) + 1e-6, typical)
    expected = scale * max(int((scores >= threshold).sum()), 1)
    weights = np.log(matrix / sample.background)
    return Bait(rough, weights, threshold, min(1, 2 * tuning.GATHERED / expected))


class Catch:
    """What the blocks gave for one bait: the distinct stretches of each set."""

    def __init__(self, bait: Bait, method: Method) -> None:
        self.bait = bait
        self._samplers = [Sampler(method.seed, method.both_strands) for _ in range(2)]
        for sampler in self._samplers:
            sampler.add(Sequences.join([]))

    def add(self, is_test: bool, stretches: Sequences) -> None:
        self._samplers[not is_test].add(stretches)

    def sample(self, ordinary: Sample, balance: float) -> Sample:
        """Filled up from `ordinary` until the test set has `balance` times the control's bases."""
        caught = [sampler.draw().sequences for sampler in self._samplers]
        shares = np.array([balance, 1]) / (1 + balance)
        total = 2 * float(([len(own.text) for own in caught] / shares).max())
        total = max(total, tuning.LEAST_RARE_SAMPLE)
        pooled = ordinary.sequences
        fillings = pooled.part(0, ordinary.tests), pooled.part(ordinary.tests, ordinary.size)
        sets = []
        for own, filling, share in zip(caught, fillings, shares, strict=True):
            count = int(np.searchsorted(filling.starts[:-1], total * share - len(own.text)))
            sets.append(Sequences.join([own, filling.part(0, count)]))
        return Sample(sets[0], sets[1], ordinary.both_strands, ordinary.background)


def fit_rare_motifs(
    catches: Sequence[Catch],
    ordinary: Sample,
    balance: float,
    earlier: Sequence[Finding],
    method: Method,
) -> Iterator[Finding]:
    """Their E-values are guesses, until they are tested on the whole sets."""
    known = list(earlier)
    for catch in catches:
        sample = catch.sample(ordinary, balance)
        for found in known:
            sites = sample.hits(found.matrix, found.threshold - tuning.MASK_MARGIN)
            sample.mask([sites], len(found.matrix), found.masked_flank)
        rough = sketch(sample, catch.bait.matrix, method.length)
        finished = finish(sample, rough, method.length, is_thinned=True)
        matrix, scale = finished.model.matrix, 1 / catch.bait.fraction
        # A seed grown on these sequences would not be blind, as a bait chose them.
        surrogate = rounded_surrogate(finished.polish.sample, matrix, scale)
        guess = -surrogate.significance(scale)
        is_hopeful = guess < math.log(method.evalue_limit) + 3 * tuning.CLOSE
        if is_hopeful and not any(is_variant(matrix, found.matrix) for found in known):
            threshold = site_threshold(finished.polish.sample, matrix)
            known.append(replace(finding_of(finished, threshold, guess, surrogate), is_rare=True))
            yield known[-1]
