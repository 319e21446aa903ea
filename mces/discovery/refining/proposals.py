"""Picks the mined substrings that go on to clustering, and has MCES combine them."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from mces.arrays import Floats, Ints
from mces.core.sequences import Sequences
from mces.discovery.combining.combine import cluster_substrings, informative_segment, merge_clusters
from mces.discovery.mining.substrings import Substrings, word_bases
from mces.discovery.refining import tuning
from mces.stats.local_shuffle import LocalShuffle
from mces.stats.sample import Sample


class Proposer:
    """Proposes matrices from the substrings with the most evidence in the sample as it now is.

    The sample has no duplicates, and loses the sites of each motif found. So each call brings up
    what the motifs so far do not explain.
    """

    def __init__(self, substrings: Substrings, sample: Sample) -> None:
        self._substrings, self._sample = substrings, sample
        self._rows: Ints = np.arange(len(substrings))
        self._counts: Ints | None = None  # of those rows, in the test set and the control
        self._counted = Sequences(np.empty_like(sample.text), sample.starts)  # as it was then
        self._used = np.zeros(len(substrings), bool)
        self._combined = np.zeros(len(substrings), bool)  # in the last clustering
        self._clusters: list[tuple[Ints, Floats]] = []

    @property
    def clustered(self) -> Substrings:
        """All that went on to clustering, with their counts in the whole sets."""
        return self._substrings.take(self._used)

    def propose(self, pool: Executor, local: LocalShuffle) -> list[Floats]:
        """Rough matrices, the most promising first.

        Merging can join unrelated motifs, and a weak motif can stay dispersive. So the matrices of
        stage 1 are proposed too, and each strong substring after the matrices that it is in.
        """
        weights = self._weigh(pool, local)
        chosen = strongest(self._substrings, weights, tuning.CLUSTERED_PER_LENGTH)
        leading = chosen[: tuning.LONE_WORDS]
        if len(chosen) and self._combined[leading].mean() < tuning.STILL_COMBINED:
            self._combined[:] = False
            self._combined[chosen] = self._used[chosen] = True
            self._clusters = combine(self._substrings, weights, chosen, self._sample)
        proposals = [(weights[rows].max(), matrix) for rows, matrix in self._clusters]
        proposals += [(weights[row], word_matrix(self._substrings, row)) for row in leading]
        proposals.sort(key=lambda proposal: -proposal[0])
        return [matrix for weight, matrix in proposals if weight > 0]

    def _weigh(self, pool: Executor, local: LocalShuffle) -> Floats:
        """Each substring's log-likelihood ratio in what is left of the sample, or 0."""
        sample = self._sample
        left = self._substrings.take(self._rows)
        counts = self._count(left, pool)
        left = replace(left, test_counts=counts[0], control_counts=counts[1])
        log_ratios = word_log_likelihood_ratios(left, sample)
        # Words that only follow local composition would crowd out a motif's.
        best = strongest(left, log_ratios, tuning.SHUFFLED_PER_LENGTH)
        words = left.take(best)
        (shuffled,) = words.count_in([local.sample.control_text], sample.both_strands)
        beyond = word_log_likelihood_ratios(replace(words, control_counts=shuffled), local.sample)
        most = tuning.LOCAL_WORD_FACTOR * beyond / local.power
        weights = np.zeros(len(self._substrings))
        weights[self._rows[best]] = np.minimum(log_ratios[best], most)
        kept = np.sort(strongest(left, log_ratios, tuning.KEPT_PER_LENGTH))
        self._rows, self._counts = self._rows[kept], counts[:, kept]
        return weights

    def _count(self, words: Substrings, pool: Executor) -> Ints:
        """After the first time, only the sequences that have since been masked are read."""
        sample, before = self._sample, self._counted
        if self._counts is None:
            whole = [sample.test_text], [sample.control_text]
            before.text[:] = sample.text
            return np.vstack(list(pool.map(words.count_in, whole, [sample.both_strands] * 2)))
        changed = np.flatnonzero(before.text != sample.text)
        rows = before.holding(changed)
        sets = np.split(rows, [np.searchsorted(rows, sample.tests)])
        texts = [own.take(part).text for own in (before, sample.sequences) for part in sets]
        before.text[changed] = sample.text[changed]
        was, now = np.split(words.count_in(texts, sample.both_strands), 2)
        counts: Ints = self._counts - was + now
        return counts


def combine(
    substrings: Substrings, weights: Floats, rows: Ints, sample: Sample
) -> list[tuple[Ints, Floats]]:
    """Algorithm 3 on those rows, which come strongest first: each cluster's rows and matrix."""
    background, both_strands = sample.background, sample.both_strands
    weighted = replace(substrings.take(rows), test_counts=np.ceil(weights[rows]).astype(np.int64))
    clusters = cluster_substrings(weighted, both_strands, tuning.LEAST_EDGE_SIMILARITY)
    return [
        (rows[cluster.members], matrix)
        for cluster in merge_clusters(clusters, background, both_strands) + clusters
        if (matrix := informative_segment(cluster.counts, background, None)) is not None
    ]


def word_matrix(substrings: Substrings, row: int) -> Floats:
    word, length = int(substrings.words[row]), int(substrings.lengths[row])
    return np.eye(4)[[word >> shift & 3 for shift in range(2 * length - 2, -1, -2)]]


def strongest(substrings: Substrings, log_ratios: Floats, per_length: int) -> Ints:
    """The rows with the most evidence in each length, strongest first."""
    kept: list[Ints] = [np.empty(0, np.int64)]
    for _, rows in substrings.rows_by_length():
        rows = rows[log_ratios[rows] > 0]
        if len(rows) > per_length:  # which spares sorting the rest
            rows = rows[
                log_ratios[rows] >= np.partition(log_ratios[rows], -per_length)[-per_length]
            ]
        kept.append(rows[np.argsort(-log_ratios[rows], kind="stable")[:per_length]])
    rows = np.concatenate(kept)
    return rows[np.argsort(-log_ratios[rows], kind="stable")]


def word_log_likelihood_ratios(
    substrings: Substrings,
    sample: Sample,
    counted_in: tuple[int, int] | None = None,
    folds: Floats | float = 1,
) -> Floats:
    """Each word's log-likelihood ratio for being in excess, given lengths and composition.

    The counts are the sample's, or from as many sequences as `counted_in` says. Only an excess
    over `folds` times the expected count is one.
    """
    sampled = np.array([sample.tests, sample.size - sample.tests])
    sizes = np.array(counted_in or sampled)[:, None]
    fractions = np.array([substrings.test_counts, substrings.control_counts]) / (sizes + 1)
    # A sequence counts once, so go back to the occurrences that would give that fraction.
    occurrences = -sizes * np.log1p(-fractions) + 1e-9
    total = occurrences.sum(0)
    odds = np.ones(len(substrings))
    for length, rows in substrings.rows_by_length():
        room = np.add.reduceat(sample.windows(length), [0, sample.tests]) + 1
        room *= sizes[:, 0] / sampled
        bias = np.exp(sample.word_log_bias(word_bases(substrings.words[rows], length)))
        odds[rows] = room[0] / room[1] * bias
    odds *= folds
    expected = total * np.array([odds, np.ones(len(odds))]) / (1 + odds)
    ratios = (occurrences * np.log(occurrences / expected)).sum(0)
    overdispersion = ((sizes * fractions / (1 - fractions)).sum(0) + 1e-9) / total
    in_excess = (occurrences[0] > expected[0]) & (substrings.test_counts >= tuning.LEAST_WORD_COUNT)
    return np.where(in_excess, ratios / overdispersion, 0)
