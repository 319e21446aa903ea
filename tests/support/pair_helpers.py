"""Simulated sets with and without spacings, and a quick way to find their pairs."""

import numpy as np

from mces.dataset.intake import Intake, take_in
from mces.io.motifs.stored import MotifFile, StoredMotif
from mces.io.sources import Strings
from mces.sites.pairs.finding import PairFinder
from mces.sites.patterns import Pattern
from mces.sites.positions import PositionBins
from mces.workflows.queries import as_motifs
from tests.support.helpers import mirror

WORDS = {"a": "GATTACAG", "b": "CCTTAGTCG", "c": "TGGCAAC"}


def word_matrix(word, fidelity=0.91):
    return np.where(np.array(list(word))[:, None] == list("ACGT"), fidelity, (1 - fidelity) / 3)


def word_motifs(words=WORDS):
    stored = [StoredMotif(id=n, name=n, matrix=word_matrix(word)) for n, word in words.items()]
    return as_motifs(MotifFile("words", stored), None, 5e-4)


def find_pairs(strings, motifs, block_size=10**7, both_strands=True):
    """As a run does, without a runner."""
    blocks = []
    test = take_in(
        Strings(strings, "test"), Intake(True, False, block_size, 1, both_strands), blocks.append
    )
    patterns = list(map(Pattern.of_motif, motifs))
    finder = PairFinder.of_run(patterns, both_strands, PositionBins.covering(100, None), test)
    for block in reversed(blocks):
        finder.add(finder.of_block(block))
    return finder.pairs()


class Planting:
    """Random sequences, into which sites are written without overlap."""

    def __init__(self, seed, count, length=100, gc=0.45):
        self.rng = rng = np.random.default_rng(seed)
        strong = rng.random((count, length)) < np.reshape(gc, (-1, 1))
        codes = 2 * strong + rng.integers(2, size=(count, length))
        self.letters = np.frombuffer(b"ATCG", np.uint8)[codes]
        self._taken = np.zeros((count, length), bool)

    def some(self, fraction):
        return np.flatnonzero(self.rng.random(len(self.letters)) < fraction)

    def plant(self, word, rows, spread=None, offset=0, fidelity=0.95, turned=0.5):
        """At random, or `offset` from the middle with that `spread`. N keeps what is there."""
        rng, length, width = self.rng, self.letters.shape[1], len(word)
        if spread is None:
            starts = rng.integers(length - width + 1, size=len(rows))
        else:
            middles = rng.normal(length / 2 + offset, spread, len(rows))
            starts = np.clip(np.rint(middles).astype(int) - width // 2, 0, length - width)
        columns = starts[:, None] + np.arange(width)
        forms = np.array([list(word.encode()), list(mirror(word).encode())], np.uint8)
        sites = forms[(rng.random(len(rows)) < turned).astype(int)]
        is_free = ~self._taken[rows[:, None], columns].any(1)
        is_written = (sites != ord("N")) & (rng.random(sites.shape) < fidelity) & is_free[:, None]
        places = np.broadcast_to(rows[:, None], columns.shape)[is_written], columns[is_written]
        self.letters[places] = sites[is_written]
        self._taken[rows[is_free, None], columns[is_free]] = True

    def strings(self):
        return [row.tobytes().decode() for row in self.letters]
