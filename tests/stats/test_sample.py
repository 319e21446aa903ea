"""A sample keeps counts and scans from one mask to the next: they must be those of its text."""

import random

import numpy as np
import pytest

from mces import kernels
from mces.stats import composition
from mces.stats.sample import Sample
from tests.support.helpers import encode, random_dna

MATRIX = np.eye(4)[[3, 2, 0, 1, 3]] * 0.8 + 0.05


def make_sample(seed):
    rng = random.Random(seed)
    pieces = ["TGACT", "CACACACACACACA", "N", "A" * 12, ""]

    def string():
        return "".join(random_dna(rng, rng.randrange(20)) + rng.choice(pieces) for _ in range(5))

    return Sample(*(encode([string() for _ in range(150)]) for _ in range(2)), True)


def assert_is_up_to_date(sample):
    for threshold, count in [(1.0, None), (3.0, None), (3.0, sample.tests), (0.0, 20)]:
        starts = sample.starts[: (count or sample.size) + 1]
        weights = np.log(MATRIX / sample.background)
        fresh = kernels.find_hits(sample.text, starts, weights, threshold, True)
        assert all(map(np.array_equal, sample.hits(MATRIX, threshold, count), fresh))

    runs = [string.split("N") for string in sample.sequences.strings()]
    windows = [2 * sum(max(len(run) - 5, 0) for run in own) for own in runs]
    assert sample.windows(6).tolist() == windows

    plain = composition.without_tandem_repeats(sample.text)
    sets = (np.arange(sample.size) >= sample.tests).astype(np.uint8)
    triplets = kernels.count_triplets(plain, sample.starts, sets, 2).reshape(2, 4, 4, 4)
    chain = composition.bias_chain(*composition.on_both_strands(triplets))
    words = np.random.default_rng(0).integers(0, 4, (50, 6), np.uint8)
    bias = kernels.score_chains(words, np.arange(50) * 6, np.zeros(50, np.uint8), chain, 6)
    assert sample.word_log_bias(words) == pytest.approx(bias)


@pytest.mark.parametrize("seed", range(3))
def test_a_sample_follows_its_masks(seed):
    sample = make_sample(seed)
    assert_is_up_to_date(sample)
    sample.mask([sample.hits(MATRIX, 5.0)], len(MATRIX), 2)
    assert_is_up_to_date(sample)
    bases = np.flatnonzero(sample.text < 4)
    sample.mask_positions(np.random.default_rng(seed).choice(bases, 200))
    assert_is_up_to_date(sample)


def test_a_masked_copy_leaves_the_sample_as_it_was():
    sample = make_sample(0)
    sites = sample.hits(MATRIX, 5.0)
    other = sample.without(sites, len(MATRIX))
    assert len(other.hits(MATRIX, 5.0).scores) == 0 < len(sample.hits(MATRIX, 5.0).scores)
    assert_is_up_to_date(other)
    assert_is_up_to_date(sample)
