"""Picks the mined substrings that go on to clustering, and has MCES combine them."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from mces.arrays import Floats, Ints
from mces.discovery.combining.combine import cluster_substrings, informative_segment, merge_clusters
from mces.discovery.mining.substrings import Substrings, word_bases
from mces.discovery.refining import tuning
from mces.stats.sample import Sample


class Proposer:
    """Proposes matrices from the substrings with the most evidence in the sample as it now is.

    The sample has no duplicates, and loses the sites of each motif found. So each call brings up
    what the motifs so far do not explain.
    """

    def __init__(self, substrings: Substrings, sample: Sample) -> None:
        self._substrings, self._sample = substrings, sample
        self._rows: Ints = np.arange(len(substrings))
        self._used = np.zeros(len(substrings), bool)

    @property
    def clustered(self) -> Substrings:
        """All that went on to clustering, with their counts in the whole sets."""
        return self._substrings.take(self._used)

    def propose(self, pool: Executor) -> list[Floats]:
        """Rough matrices, the most promising first."""
        sample = self._sample
        left = self._substrings.take(self._rows)
        texts = sample.test_text, sample.control_text
        in_test, in_control = pool.map(lambda text: left.count_in(text, sample.both_strands), texts)
        log_ratios = word_log_likelihood_ratios(
            replace(left, test_counts=in_test, control_counts=in_control), sample
        )
        chosen = strongest(left, log_ratios, tuning.CLUSTERED_PER_LENGTH)
        self._used[self._rows[chosen]] = True
        self._rows = self._rows[np.sort(strongest(left, log_ratios, tuning.KEPT_PER_LENGTH))]
        weighted = replace(left, test_counts=np.ceil(log_ratios).astype(np.int64))
        return _combine(weighted.take(chosen), sample)


def _combine(substrings: Substrings, sample: Sample) -> list[Floats]:
    """Algorithm 3, on substrings that come strongest first and weigh their evidence.

    Merging can join unrelated motifs, and a weak motif can stay dispersive. So the matrices of
    stage 1 are proposed too, and each strong substring after the matrices that it is in.
    """
    background, both_strands = sample.background, sample.both_strands
    clusters = cluster_substrings(substrings, both_strands, tuning.LEAST_EDGE_SIMILARITY)
    proposals = [
        (cluster.members.min(), informative_segment(cluster.counts, background, None))
        for cluster in merge_clusters(clusters, background, both_strands) + clusters
    ]
    for row in range(min(len(substrings), tuning.LONE_WORDS)):
        bases = word_bases(substrings.words[[row]], int(substrings.lengths[row]))[0]
        proposals.append((row, np.eye(4)[bases]))
    proposals.sort(key=lambda proposal: proposal[0])
    return [matrix for _, matrix in proposals if matrix is not None]


def strongest(substrings: Substrings, log_ratios: Floats, per_length: int) -> Ints:
    """The rows with the most evidence in each length, strongest first."""
    kept: list[Ints] = [np.empty(0, np.int64)]
    for _, rows in substrings.rows_by_length():
        rows = rows[log_ratios[rows] > 0]
        kept.append(rows[np.argsort(-log_ratios[rows], kind="stable")[:per_length]])
    rows = np.concatenate(kept)
    return rows[np.argsort(-log_ratios[rows], kind="stable")]


def word_log_likelihood_ratios(substrings: Substrings, sample: Sample) -> Floats:
    """Each word's log likelihood ratio for being in excess, given lengths and composition."""
    sizes = np.array([[sample.tests], [sample.size - sample.tests]])
    fractions = np.array([substrings.test_counts, substrings.control_counts]) / (sizes + 1)
    # A sequence counts once, so go back to the occurrences that would give that fraction.
    occurrences = -sizes * np.log1p(-fractions) + 1e-9
    total = occurrences.sum(0)
    odds = np.ones(len(substrings))
    for length, rows in substrings.rows_by_length():
        room = np.add.reduceat(sample.windows(length), [0, sample.tests]) + 1
        bias = np.exp(sample.word_log_bias(word_bases(substrings.words[rows], length)))
        odds[rows] = room[0] / room[1] * bias
    expected = total * np.array([odds, np.ones(len(odds))]) / (1 + odds)
    ratios = (occurrences * np.log(occurrences / expected)).sum(0)
    overdispersion = ((sizes * fractions / (1 - fractions)).sum(0) + 1e-9) / total
    in_excess = (occurrences[0] > expected[0]) & (substrings.test_counts >= tuning.LEAST_WORD_COUNT)
    return np.where(in_excess, ratios / overdispersion, 0)
