"""What `mces compare` prints, against simulations: its error rate, and its effects afresh."""

import importlib
import random

import numpy as np
import pytest

import mces
from mces.core.sequences import Sequences
from mces.dataset.samples.loci import find_loci
from mces.dataset.samples.pool import Pool
from mces.io.fasta import DNA
from mces.io.sources import Strings
from mces.sites.grades import best_scores, scoring_panel
from tests.support.compare_helpers import PLANTED, with_sites
from tests.support.helpers import ROOT


@pytest.fixture(scope="module")
def nulls():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "scripts")
        return importlib.import_module("compare_nulls")


@pytest.fixture(scope="module")
def regions(nulls, tmp_path_factory):
    """Loci of uneven GC content, CpG content and length, with up to four windows each."""
    rng, strings = np.random.default_rng(1), []
    for _ in range(3000):
        gc = rng.beta(9, 10)
        bases = "".join(rng.choice([*"ACGT"], 400, p=np.array([1 - gc, gc, gc, 1 - gc]) / 2))
        bases = bases.replace("CG", "TG", int(bases.count("CG") * rng.random()))
        starts = rng.integers(50, size=rng.integers(1, 5))
        strings += [bases[start:][: rng.integers(100, 350)] for start in starts]
    pool = Pool(tmp_path_factory.mktemp("nulls") / "pool", DNA, both_strands=True)
    loci = find_loci(pool, [pool.add(Strings(strings, ""))])
    # Matrices that are rich in G and C, or poor, are those that composition misleads about.
    biases = [[weak, 1 - weak, 1 - weak, weak] for weak in rng.uniform(0.15, 0.85, 200)]
    panel = scoring_panel([rng.dirichlet(np.array(own) / 2, rng.integers(6, 16)) for own in biases])
    sequences = Sequences.join([batch for _, batch in pool.batches()])
    scores = np.vstack([rows for _, rows in best_scores(sequences, panel, True)])
    return nulls.Regions(pool.base_counts, loci, scores)


@pytest.mark.parametrize("loci", [150, 2000])
@pytest.mark.calibration
def test_at_most_one_run_in_twenty_reports_a_motif_where_none_differs(nulls, regions, loci):
    cases = nulls.NULLS | {"Labels that follow length": nulls.following(0, 0.5)}
    rates = {name: nulls.error_rate(regions, null, loci, 200) for name, null in cases.items()}
    # 9% is the most that 200 runs can give by chance, if the rate is 5%.
    assert max(rates.values()) <= 0.09 and np.mean([*rates.values()]) <= 0.05, rates


@pytest.mark.calibration
def test_the_simulations_would_fool_a_test_that_ignored_overlaps_or_composition(nulls, regions):
    with pytest.MonkeyPatch.context() as patch:
        real = nulls.Association
        patch.setattr(nulls, "Association", lambda r, c, loci: real(r, c, np.arange(len(loci))))
        assert nulls.error_rate(regions, nulls.shared, 2000, 20) > 0.5
    with pytest.MonkeyPatch.context() as patch:
        real = nulls.Covariates.of
        patch.setattr(nulls.Covariates, "of", lambda counts: real(np.ones_like(counts)))
        assert nulls.error_rate(regions, nulls.following(1, 1), 2000, 20) > 0.5


@pytest.mark.calibration
def test_the_effect_holds_on_fresh_sequences_whatever_the_samples_size():
    rng, word = random.Random(1), PLANTED["NK"]

    def effect(count):
        samples = {"A": with_sites(rng, word, count, 0.6), "B": with_sites(rng, word, 2000, 0.3)}
        return mces.compare(samples, known=word).to_frame().effect[0]

    for count in (100, 3000):
        assert np.mean([effect(count) for _ in range(4)]) == pytest.approx(1, abs=0.1)


@pytest.mark.slow
def test_discovery_reports_no_more_than_the_library_where_nothing_differs():
    rng, errors = random.Random(2), 0
    for _ in range(40):
        samples = {name: with_sites(rng, PLANTED["NK"], 200, 0.3, 100) for name in "ABC"}
        found = mces.compare(samples, known=False, discover=True, threads=1).to_frame()
        errors += (found.qvalue < 0.05).any()
    assert errors <= 3
