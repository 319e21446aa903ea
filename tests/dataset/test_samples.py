"""The pool of distinct sequences, their loci, and the bins of a signed column."""

import random

import numpy as np
import pytest

from mces.dataset.samples import loci
from mces.dataset.samples.design import Design
from mces.dataset.samples.pool import UNUSABLE, Pool
from mces.io.fasta import DNA
from mces.io.sources import Strings
from tests.support.helpers import mirror, random_dna


@pytest.fixture
def pool(tmp_path):
    return Pool(tmp_path / "pool", DNA, both_strands=True)


def test_each_distinct_sequence_is_kept_once_with_its_composition(pool):
    assert pool.add(Strings(["ACGCGTAC", "NNNNNNNA", "GTTTNCGA"], "a")).tolist() == [0, UNUSABLE, 1]
    assert pool.add(Strings(["GTACGCGT", "AAAAAA", ""], "b")).tolist() == [0, 2, UNUSABLE]
    kept = [string for _, batch in pool.batches() for string in batch.strings()]
    assert kept == ["ACGCGTAC", "GTTTNCGA", "AAAAAA"]
    assert pool.base_counts.T.tolist() == [[8, 5, 2], [7, 3, 1], [6, 0, 0]]


def test_loci_are_the_chains_of_overlaps_that_the_coordinates_show(pool, monkeypatch):
    monkeypatch.setattr(loci, "_BASES_AT_ONCE", 1000)
    rng = random.Random(1)
    genome = random_dna(rng, 30_000)
    spans = sorted((at, at + rng.randint(32, 200)) for at in rng.sample(range(29_800), 300))
    strings = [rng.choice([str, mirror])(genome[start:end]) for start, end in spans]
    files = [pool.add(Strings([string], "")) for string in strings]
    reach = np.maximum.accumulate([end for _, end in spans])
    breaks = [start + 32 > end for (start, _), end in zip(spans[1:], reach, strict=False)]
    assert loci.find_loci(pool, files).tolist() == np.cumsum([0, *breaks]).tolist()


def test_a_repeat_or_a_gap_joins_no_loci(pool):
    rng = random.Random(2)
    repeat = random_dna(rng, 40)
    strings = [repeat + random_dna(rng, 60) for _ in range(9)]
    strings += [random_dna(rng, 60) + "N" * 40 for _ in range(2)]
    assert len(set(loci.find_loci(pool, [pool.add(Strings(strings, ""))]))) == 11


@pytest.mark.parametrize(
    ("values", "sizes"),
    [
        (np.arange(700), [101, 100, 100, 99, 100, 100, 100]),
        ([-1] * 50 + [0] * 600 + [1] * 50, [50, 600, 50]),
        ([-1] + [3] * 99, [1, 99]),
    ],
)
def test_bins_are_in_order_and_part_no_tie(values, sizes):
    binned = Design("signed", ["x"], np.array(values, float)[:, None]).binned()
    assert binned.table.sum(0).tolist() == sizes
    assert (np.diff(binned.table.argmax(1)) >= 0).all()
