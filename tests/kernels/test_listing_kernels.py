"""The kernels that list sites and write their rows, against their twins."""

import random

import numpy as np
import pytest

from mces.kernels.listing import Sites, format_sites, list_sites
from tests.support import listing_twins
from tests.support.helpers import encode, random_dna


@pytest.mark.parametrize("both", [True, False])
def test_sites_and_their_rows(each_path, both):
    rng = np.random.default_rng(1)
    strings = [random_dna(random.Random(n), n, "ACGT" * 9 + "N") for n in (1300, 0, 2, 90, 200)]
    weights = [rng.normal(size=(width, 4)) for width in (1, 5, 12)]
    weights.append(np.vstack([weights[1], weights[1][::-1, ::-1]]))  # a palindrome
    thresholds, widths, ids = [0.5, 2, 4, 3], [1, 5, 12, 10], ["a", "bb", "é", "d"]
    text, starts = encode(strings).text, encode(strings).starts
    expected = listing_twins.list_sites(strings, zip(weights, thresholds, strict=True), both)
    sites = list_sites(text, len(text), np.vstack(weights), widths, thresholds, both)
    assert list(zip(*sites, strict=True)) == [(starts[n] + at, *rest) for n, at, *rest in expected]

    early = list_sites(text, 700, np.vstack(weights), widths, thresholds, both)
    assert early.scores.tolist() == sites.scores[sites.positions < 700].tolist()

    labels = ["one", "two", "three", "", "five"]
    names = [name.encode() for name in ids], widths, [label.encode() for label in labels]
    for origin, as_bed in ((None, False), (5000, True)):
        rows = format_sites(text, starts, sites, *names, [origin or 0] * 5, [as_bed] * 5, as_bed)
        assert rows == listing_twins.format_sites(strings, expected, ids, widths, labels, origin)


def test_scores_are_rounded_as_python_rounds_them():
    scores = np.array([0, -0.0004, 0.0005, 2.0625, 2.1875, -7.9995, 9.9999, 1e7, -1e300, 12.3456])
    sites = Sites(*np.zeros((2, len(scores)), int), np.zeros(len(scores), np.uint8), scores)
    rows = format_sites(np.array([0, 5]), [0, 2], sites, [b"m"], [1], [b"c"], [0], [0], True)
    assert rows.decode().split()[4::6] == [f"{score:.3f}" for score in scores]
