"""The test and control sequences that motifs are fitted and tested on."""

import contextlib
import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Floats, Ints, distinct
from mces.core.sequences import UNKNOWN, Sequences, base_frequencies
from mces.kernels import Hits
from mces.stats import composition

# A small set is shuffled several times, because more controls make a test more powerful.
_SHUFFLED_BASES = 200_000
_MOST_SHUFFLES = 10
# Sets are compared class by class only if this much of them lies in the same GC classes.
_LEAST_OVERLAP = 0.8
# A motif is tested, given a threshold and masked with the same matrix, a few other scans apart.
_SCANS_KEPT = 6


class _Scan(NamedTuple):
    matrix: bytes
    threshold: float
    sequences: int
    hits: Hits


def shuffle_draws(test: Sequences) -> int:
    return int(np.clip(_SHUFFLED_BASES // test.bases, 1, _MOST_SHUFFLES))


def shuffled_controls(test: Sequences, seed: int) -> Sequences:
    return Sequences.join([test.shuffled(seed, draw) for draw in range(shuffle_draws(test))])


def mask_sites(sequences: Sequences, hits: Hits, width: int, flank: int) -> None:
    firsts, lasts = sequences.starts[hits.sequences], sequences.starts[hits.sequences + 1] - 2
    for offset in range(-flank, width + flank):
        sequences.text[np.clip(hits.positions + offset, firsts, lasts)] = UNKNOWN


class Sample:
    """Both sets in one text, the test sequences first. `mask` turns sites into N.

    `classes` groups the sequences by GC content. `strata` are the groups within which the sets
    are compared: the classes, or one group where those would keep the sets apart.
    """

    _scans: list[_Scan]  # the latest first

    def __init__(
        self,
        test: Sequences,
        control: Sequences,
        both_strands: bool,
        background: Floats | None = None,
    ) -> None:
        pooled = Sequences.join([test, control])
        self.text, self.starts = pooled.text, pooled.starts
        self.tests, self.size = len(test), len(pooled)
        self.both_strands, self.strands = both_strands, 1 + both_strands
        if background is None:
            background = base_frequencies(pooled.base_counts(), both_strands)
        self.background = background
        contents = composition.gc_contents(pooled)
        edges = composition.class_edges(contents, len(self.text))
        self.classes = np.searchsorted(edges, contents).astype(np.uint8)

        triplets = self._on_strands(self._count_triplets(pooled, slice(None)))
        self._class_chains = self._chains(triplets.sum(0))
        bases = triplets.sum((2, 3, 4)) + 1e-9
        self._stratified = (bases / bases.sum(1, keepdims=True)).min(0).sum() >= _LEAST_OVERLAP
        self.strata = self.classes if self._stratified else np.zeros_like(self.classes)
        self.stratum_edges = edges if self._stratified else edges[:0]
        in_control = np.arange(self.size) >= self.tests
        self._cells = self.strata + composition.MOST_CLASSES * in_control
        self.stratum_chains = self._chains(self._by_stratum(triplets).sum(0))
        self._plain_triplets = self._count_plain_triplets(pooled, slice(None))
        self._run_owners, self._run_lengths = pooled.known_runs()
        self._survey()

    @property
    def sequences(self) -> Sequences:
        return Sequences(self.text, self.starts)

    @property
    def test_text(self) -> Bytes:
        return self.text[: self.starts[self.tests]]

    @property
    def control_text(self) -> Bytes:
        return self.text[self.starts[self.tests] :]

    def windows(self, width: int) -> Floats:
        """How many places each sequence has for a site, on its strands."""
        if width not in self._windows:
            room = np.maximum(self._run_lengths - width + 1, 0) * self.strands
            self._windows[width] = np.bincount(self._run_owners, room, self.size).astype(float)
        return self._windows[width]

    def stratum_windows(self, width: int) -> Floats:
        """Their sums, with a row for each set and a column for each stratum."""
        sums = np.bincount(self._cells, self.windows(width), 2 * composition.MOST_CLASSES)
        return sums.astype(float).reshape(2, -1)

    def balance(self, width: int) -> float:
        """The test set's windows for each of the control's."""
        test, control = self.stratum_windows(width).sum(1) + 1
        return float(test / control)

    def hits(self, matrix: Floats, threshold: float, sequences: int | None = None) -> Hits:
        """Windows in the first `sequences`, with their log odds against the background in nats."""
        count, key = self.size if sequences is None else sequences, matrix.tobytes()
        for scan in self._scans:
            if scan.matrix == key and scan.threshold <= threshold and scan.sequences >= count:
                hits = scan.hits.take(slice(np.searchsorted(scan.hits.sequences, count)))
                return hits.take(np.flatnonzero(hits.scores >= threshold))
        weights = np.log(matrix / self.background)
        starts = self.starts[: count + 1]
        hits = kernels.find_hits(self.text, starts, weights, threshold, self.both_strands)
        self._scans = [_Scan(key, threshold, count, hits), *self._scans[: _SCANS_KEPT - 1]]
        return hits

    def class_scores(self, hits: Hits, width: int) -> Floats:
        """The hits' log odds against the chain of their sequence's class."""
        return hits.scores - self._score(hits, self.classes, self._class_chains, width)

    def stratum_scores(self, hits: Hits, width: int) -> Floats:
        return hits.scores - self._score(hits, self.strata, self.stratum_chains, width)

    def log_bias(self, hits: Hits, width: int, *, within_strata: bool) -> Floats:
        """The log of how much likelier the hits' bases are in a test window than in a control."""
        chain = self.bias_within_strata if within_strata else self._bias
        return self._score(hits, np.zeros_like(self.classes), chain, width)

    def word_log_bias(self, bases: Bytes) -> Floats:
        """The same for each row of letter codes."""
        count, width = bases.shape
        positions, groups = np.arange(count) * width, np.zeros(count, np.uint8)
        return kernels.score_chains(bases, positions, groups, self._bias, width)

    def mask(self, sites: Sequence[Hits], width: int, flank: int) -> None:
        holders = np.concatenate([hits.sequences for hits in sites])
        with self._changing(distinct(holders)):
            for hits in sites:
                mask_sites(self.sequences, hits, width, flank)

    def mask_positions(self, positions: Ints) -> None:
        with self._changing(self.sequences.holding(positions)):
            self.text[positions] = UNKNOWN

    def without(self, sites: Hits, width: int) -> "Sample":
        """A copy in which they are masked."""
        other = copy.copy(self)
        other.text = self.text.copy()
        other.mask([sites], width, 0)
        return other

    def with_bias_of(self, other: "Sample") -> "Sample":
        """A view that allows for the difference in composition that the other's sets have."""
        view = copy.copy(self)
        view._bias, view.bias_within_strata = other._bias, other.bias_within_strata
        return view

    def _score(self, hits: Hits, groups: Bytes, chains: Floats, width: int) -> Floats:
        return kernels.score_chains(
            self.text, hits.positions, groups[hits.sequences], chains, width
        )

    def _count_triplets(self, sequences: Sequences, rows: Ints | slice) -> Ints:
        """By set and class, in `sequences`, which are those rows of the sample."""
        classes = composition.MOST_CLASSES
        groups = (self.classes + classes * (np.arange(self.size) >= self.tests)).astype(np.uint8)
        counts = kernels.count_triplets(sequences.text, sequences.starts, groups[rows], 2 * classes)
        return counts.reshape(2, classes, 4, 4, 4)

    def _count_plain_triplets(self, sequences: Sequences, rows: Ints | slice) -> Ints:
        plain = composition.without_tandem_repeats(sequences.text)
        return self._count_triplets(Sequences(plain, sequences.starts), rows)

    def _on_strands(self, counts: Ints) -> Floats:
        return composition.on_both_strands(counts) if self.both_strands else counts.astype(float)

    def _by_stratum(self, triplets: Floats) -> Floats:
        return triplets if self._stratified else triplets.sum(1, keepdims=True)

    def _chains(self, triplets: Floats) -> Floats:
        return np.array([composition.background_chain(own, self.background) for own in triplets])

    @contextlib.contextmanager
    def _changing(self, rows: Ints) -> Iterator[None]:
        """Counts only these sequences again, into new arrays, as copies share the old ones."""
        lost = self._count_plain_triplets(self.sequences.take(rows), rows)
        yield
        changed = self.sequences.take(rows)
        gained = self._count_plain_triplets(changed, rows)
        self._plain_triplets = self._plain_triplets - lost + gained
        owners, lengths = changed.known_runs()
        stays = np.bincount(rows, minlength=self.size)[self._run_owners] == 0
        self._run_owners = np.concatenate([self._run_owners[stays], rows[owners]])
        self._run_lengths = np.concatenate([self._run_lengths[stays], lengths])
        self._survey()

    def _survey(self) -> None:
        """Renews what depends on the bases that are left."""
        triplets = self._on_strands(self._plain_triplets)
        self._bias = composition.bias_chain(*triplets.sum(1))
        test, control = self._by_stratum(triplets)
        # The controls, weighted to have the test set's shares of the strata.
        fractions = [(own.sum((1, 2, 3)) + 1) / (own.sum() + len(own)) for own in (test, control)]
        matched = (control * (fractions[0] / fractions[1])[:, None, None, None]).sum(0)
        self.bias_within_strata = composition.bias_chain(test.sum(0), matched)
        self._windows: dict[int, Floats] = {}
        self._scans = []
