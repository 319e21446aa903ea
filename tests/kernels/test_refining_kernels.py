"""The kernels that refining needs, against their twins."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mces.core.sequences import Sequences
from mces.kernels import refining
from tests.support import refining_twins as twins
from tests.support.helpers import awkward_sets, encode


@given(awkward_sets(), st.integers(0, 2**64 - 1), st.integers(2, 30))
def test_shuffle_stretches(strings, seed, step):
    sequences, seeds = encode(strings), [seed ^ number for number in range(len(strings))]
    text = refining.shuffle_stretches(
        sequences.text, sequences.starts, np.array(seeds, np.uint64), step
    )
    shuffled = Sequences.from_text(text).strings()
    assert shuffled == twins.shuffle_stretches(strings, seeds, step)
    for before, after in zip(strings, shuffled, strict=True):
        assert Counter(itertools.pairwise(before)) == Counter(itertools.pairwise(after))


@given(awkward_sets(), st.booleans())
def test_least_hashes(strings, both):
    sequences = encode(strings)
    found = refining.least_hashes(sequences.text, sequences.starts, both)
    assert found.tolist() == twins.least_hashes(strings, both)


@given(awkward_sets(), st.integers(1, 4), st.integers(0, 24), st.booleans())
def test_count_gapped_words(strings, half, gap, both):
    counts = refining.count_gapped_words(encode(strings).text, half, gap, both)
    found = {tuple(cell): counts[tuple(cell)] for cell in np.argwhere(counts).tolist()}
    assert found == twins.count_gapped_words(strings, half, gap, both)


@given(st.integers(0, 2**32), st.integers(1, 12), st.integers(1, 12))
def test_best_cosines(seed, width, other_width):
    random = np.random.default_rng(seed)
    pair = [random.dirichlet([0.5] * 4, size).tolist() for size in (width, other_width)]
    found = refining.best_cosines(*map(np.array, pair))
    assert found[:2] == pytest.approx(twins.best_cosines(*pair))
    assert twins.cosines_at(*pair, found.offset, found.flipped)[0] == pytest.approx(found.whole)
