"""The test and control sequences that motifs are fitted and tested on."""

import numpy as np

from mces import kernels
from mces.arrays import Bytes, Floats, Ints
from mces.kernels import Hits
from mces.refining import composition
from mces.sequences import UNKNOWN, Sequences, letter_frequencies

# A small set is shuffled several times, because more controls make a test more powerful.
_SHUFFLED_LETTERS = 200_000
_MOST_SHUFFLES = 10


def shuffled_controls(test: Sequences, seed: int) -> Sequences:
    draws = int(np.clip(_SHUFFLED_LETTERS // test.letters, 1, _MOST_SHUFFLES))
    return Sequences.join([test.shuffled(seed, draw) for draw in range(draws)])


class Sample:
    """Both sets in one text, the test sequences first. `set_aside` turns sites into N."""

    def __init__(self, test: Sequences, control: Sequences, both_strands: bool) -> None:
        pooled = Sequences.join([test, control])
        self.text, self.starts = pooled.text, pooled.starts
        self.tests = len(test)
        self.size = len(pooled)
        self.both_strands = both_strands
        self.strands = 1 + both_strands
        self.background = letter_frequencies(pooled.letter_counts(), both_strands)
        triplets = composition.triplet_codes(self.text)
        self._excess = composition.markov_excess(pooled, triplets, self.background, both_strands)
        self._survey(triplets)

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
            self._windows[width] = np.bincount(self._run_owners, room, self.size)
        return self._windows[width]

    def hits(self, matrix: Floats, threshold: float, sequences: int | None = None) -> Hits:
        """Windows in the first `sequences`, with their log odds against the background in nats."""
        starts = self.starts if sequences is None else self.starts[: sequences + 1]
        weights = np.log(matrix / self.background)
        return kernels.find_hits(self.text, starts, weights, threshold, self.both_strands)

    def local_scores(self, hits: Hits, width: int) -> Floats:
        """The hits' log odds against the Markov chain of their own sequence's GC class."""
        excess = self._excess[hits.positions + width] - self._excess[hits.positions]
        return hits.scores - excess / composition.SCALE

    def letters(self, positions: Ints, width: int) -> Bytes:
        return np.lib.stride_tricks.sliding_window_view(self.text, width)[positions]

    def set_aside(self, positions: Ints, width: int) -> None:
        self.text[positions[:, None] + np.arange(width)] = UNKNOWN
        self._survey(composition.triplet_codes(self.text))

    def _survey(self, triplets: Bytes) -> None:
        sets = np.split(triplets, [self.starts[self.tests]])
        self.bias = composition.Bias(
            *(composition.count_triplets(codes, self.both_strands) for codes in sets)
        )
        edges = np.flatnonzero(np.diff(self.text < UNKNOWN, prepend=False))
        self._run_lengths = edges[1::2] - edges[::2]
        self._run_owners = np.searchsorted(self.starts, edges[::2], "right") - 1
        self._windows: dict[int, Floats] = {}
