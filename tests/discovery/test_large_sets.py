"""Sets beyond the driver's sample, which is made small here."""

import logging

import numpy as np
import pytest

import mces
from mces.core.options import Method
from mces.dataset.blocks import Block
from mces.dataset.intake import Survey
from mces.discovery.mining.thresholds import SetSize, choose_thresholds
from mces.discovery.refining.similarity import cosine
from mces.stats.enrichment import log_rank
from mces.stats.sample import Sample
from mces.stats.whole_sets import Trial, WholeTest
from scripts.simulated_sets import planted, random_bases, random_matrix, strings
from tests.support.helpers import encode, saved_tables

RANDOM = np.random.default_rng(5)
COMMON, RARE = random_matrix(RANDOM, 10, 0.88), random_matrix(RANDOM, 16, 0.97)


@pytest.fixture(autouse=True)
def small_sample(monkeypatch):
    monkeypatch.setattr(Survey.__init__, "__defaults__", (50_000,))


def peaks(count, rare=0):
    random = np.random.default_rng(count)
    bases = planted(random, random_bases(random, count, 60, 0.45), COMMON, 0.2)
    return strings(planted(random, bases, RARE, rare / count))


def discover(test, **options):
    return mces.discover(test, known=False, threads=1, **options)


def test_more_peaks_give_more_power_and_duplicates_none():
    few, many, repeated = (
        discover(test, max_motifs=1).motifs[0].log10_evalue
        for test in (peaks(2000), peaks(6000), 3 * peaks(2000))
    )
    assert 2.5 < many / few < 4
    assert repeated == pytest.approx(few, rel=0.05)


def test_a_motif_too_rare_for_the_sample_is_found_alike_on_any_runner(tmp_path, caplog):
    test = peaks(15_000, rare=90)
    with caplog.at_level(logging.INFO, "mces"):
        result = discover(test)
    assert "Gathering the sites of rare motifs" in caplog.text
    common, rare = result.motifs
    assert cosine(np.array(common.matrix), COMMON) > 0.95
    assert cosine(np.array(rare.matrix), RARE) > 0.95
    assert 80 <= rare.test_sequences <= 130
    other = discover(test, runner="local", block_size=250_000)
    assert saved_tables(other, tmp_path / "other") == saved_tables(result, tmp_path / "one")


def whole_log_ranks(test, control, matrices, blocks=3):
    sample = Sample(test, control, True)
    trials = [Trial(matrix, bool(n % 2), matrix, np.inf) for n, matrix in enumerate(matrices)]
    whole, partitions = WholeTest(trials, sample, None, 1), [[], []]
    for is_test, own in ((True, test), (False, control)):
        for rows in np.array_split(np.arange(len(own)), blocks):
            block = Block(is_test, int(rows[0]), own.part(rows[0], rows[-1] + 1))
            for partition, batch in whole.map_block(block, len(partitions)):
                partitions[partition].append(batch)
    table = sum(whole.reduce(batches)[1] for batches in partitions)
    return sample, [whole.log_rank(table, trial) for trial in range(len(trials))]


def test_tables_give_about_the_p_value_of_single_sequences():
    control = encode(strings(random_bases(np.random.default_rng(1), 2000, 150, 0.45)))
    sample, found = whole_log_ranks(encode(peaks(3000)), control, [COMMON, COMMON])
    exact = [log_rank(sample, COMMON, central=central) for central in (False, True)]
    assert found == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize(("length", "gc_content"), [(100, 0.5), (400, 0.5), (100, 0.35)])
def test_tables_give_valid_p_values(length, gc_content):
    random = np.random.default_rng(2)
    test = encode(strings(random_bases(random, 1500, 100, 0.5)))
    control = encode(strings(random_bases(random, 1000, length, gc_content)))
    matrices = random.dirichlet([0.3] * 4, (200, 9)) * 0.98 + 0.005
    pvalues = np.exp(np.negative(whole_log_ranks(test, control, matrices, 1)[1]))
    assert (pvalues < 0.05).mean() <= 0.06
    assert pvalues.min() < 0.2


def test_a_million_peaks_mine_words_that_few_hold():
    size = SetSize(1_000_000, [20_000_000] * 5)
    thresholds = choose_thresholds(Method(), None, size, size)
    assert thresholds.min_counts.min() == 25
    assert thresholds.test_slacks(20_000_000).min() >= 3
