"""α and β from the real jobs equal a brute-force count."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mces
from mces.core.options import Execution
from mces.dataset.intake import Intake
from mces.discovery.mining.thresholds import (
    SetSize,
    Thresholds,
    occurrence_probability,
    published_frequency,
)
from mces.io.sources import Strings
from mces.runners import open_launcher
from mces.workflows import steps
from tests.support import twins
from tests.support.helpers import awkward_sets, planted_sets, random_dna, read_table

# Table II of Yu et al. (2015): P_occ for p = 0.2, 0.5 and 0.8, to the digits printed there.
TABLE_II = {
    (9, 2): ("0.65198", "0.26929", "0.05383"),
    (11, 3): ("0.52383", "0.13715", "0.01180"),
    (13, 4): ("0.42033", "0.06948", "0.00254"),
    (15, 5): ("0.33700", "0.03508", "0.00054"),
    (17, 6): ("0.27006", "0.01767", "0.00011"),
    (19, 7): ("0.21634", "0.00889", "0.00002"),
    (21, 8): ("0.17326", "0.00447", "0.0000049"),
    (23, 9): ("0.13873", "0.00224", "0.0000010"),
    (25, 10): ("0.11107", "0.00113", "0.00000021"),
}


def emerging(test, control, frequencies, growth, both):
    """The definition, in exact arithmetic. `frequencies` has ρ_f for each length."""
    alphas, betas = (twins.holders(strings, frequencies, both) for strings in (test, control))
    rows = [
        (word, alpha, betas[word])
        for word, alpha in alphas.items()
        if alpha >= frequencies[len(word)] * len(test)
        and alpha * len(control) >= growth * betas[word] * len(test)
    ]
    return sorted(rows, key=lambda row: (len(row[0]), row[0]))


def mine(test, control, frequencies, growth, both, relaxation, block_size, runner="inline"):
    with open_launcher(Execution(runner=runner, threads=2)) as launcher:
        summaries = launcher.make_blocks(
            [
                (Strings(strings, "given"), Intake(is_test, False, block_size, 1, both))
                for strings, is_test in ((test, True), (control, False))
            ]
        )
        sizes = [SetSize(summary.sequences, summary.block_bases) for summary in summaries]
        shares = tuple(map(float, frequencies.values()))
        found = steps.mine(
            launcher, Thresholds(min(frequencies), shares, float(growth), relaxation, both, *sizes)
        )
    counts = found.test_counts.tolist(), found.control_counts.tolist()
    return list(zip(found.strings(), *counts, strict=True))


@pytest.mark.parametrize("both", [False, True])
@settings(max_examples=20)
@given(
    awkward_sets(6, 40),
    st.integers(1, 8) | st.just(29),
    st.lists(st.integers(1, 6), min_size=1, max_size=4),
    st.sampled_from(["1/10", "1", "6/5", "2", "3"]).map(Fraction),
    st.sampled_from([0.01, 0.1, 0.5, 0.9, 1.0]),
    st.sampled_from([1, 30, 100, 10_000]),
)
def test_counts_are_exact(both, strings, shortest, least_counts, growth, relaxation, block_size):
    test, control = [*strings[::3], *strings[1::3], "A"], [*strings[2::3], "C"]
    # Each ρ_f is a whole count, so that many substrings meet it exactly.
    frequencies = {n: Fraction(c, len(test)) for n, c in enumerate(least_counts, shortest)}
    case = test, control, frequencies, growth, both
    assert mine(*case, relaxation, block_size) == emerging(*case)


@pytest.mark.parametrize(
    ("both", "relaxation", "block_size", "runner"),
    [
        (False, 0.1, 500, "inline"),
        (False, 1.0, 5000, "inline"),
        (True, 0.5, 400, "inline"),
        (True, 1.0, 2000, "inline"),
        pytest.param(True, 0.9, 3000, "local", marks=pytest.mark.slow),
    ],
)
def test_blocks_that_keep_silent_lose_nothing(both, relaxation, block_size, runner):
    test, control = planted_sets()
    frequencies = {4: Fraction(1, 4), 5: Fraction(1, 10), 6: Fraction(1, 25), 7: Fraction(1, 50)}
    case = test, control[:200], frequencies, Fraction(6, 5), both
    expected = emerging(*case)
    assert len(expected) > 100
    assert mine(*case, relaxation, block_size, runner) == expected


@pytest.mark.parametrize("relaxation", [0.1, 1.0])
def test_thresholds_are_inclusive(relaxation):
    # In floating point, 0.07 * 100 is more than 7.
    test = ["AAAA"] * 7 + ["CCCC"] * 6 + ["GGGG"] * 14 + ["TTTT"] * 13 + ["AC"] * 60
    control = ["GGGG", "TTTT"] * 21 + ["AC"] * 258
    random.Random(0).shuffle(test)
    found = mine(test, control, {4: 0.07}, 2, False, relaxation, 20)
    assert found == [("AAAA", 7, 0), ("GGGG", 14, 21)]


def test_as_published_lists_the_emerging_substrings(tmp_path):
    rng = random.Random(2)
    test, control = planted_sets(600)
    test, control = [string[:30] for string in test], [string[:30] for string in control]
    test[:3] = [random_dna(rng, 30)] * 3
    mces.discover(test, control, as_published=True, block_size=4000).save(tmp_path, report=False)
    frequencies = {length: published_frequency(length) for length in range(8, 26)}
    rows = [tuple(row.values()) for row in read_table(tmp_path / "substrings.tsv")]
    expected = emerging(test, control, frequencies, 2, False)
    assert {len(word) for word, _, _ in expected} == set(frequencies)
    assert [(word, int(alpha), int(beta)) for word, alpha, beta in rows] == expected


def test_options_override_the_published_values():
    test, control = planted_sets()
    options = {"min_length": 7, "max_length": 9, "min_frequency": 0.05, "min_growth": 3}
    result = mces.discover(test, control, as_published=True, strand="both", **options)
    frequencies = dict.fromkeys((7, 8, 9), Fraction(1, 20))
    assert list(result.substrings()) == emerging(test, control, frequencies, 3, True)


def test_an_empty_first_attempt_is_repeated_at_half_the_frequency():
    options = {"min_length": 8, "max_length": 8, "min_frequency": 0.4}
    test, control = planted_sets()
    result = mces.discover(test, control, as_published=True, **options)
    assert result.parameters["mining"]["min_frequencies"] == [0.2]
    assert list(result.substrings()) == emerging(test, control, {8: Fraction(1, 5)}, 2, False)


@pytest.mark.parametrize(("length", "mismatches"), TABLE_II)
def test_occurrence_probability_reproduces_table_ii(length, mismatches):
    for mutation, printed in zip((0.2, 0.5, 0.8), TABLE_II[length, mismatches], strict=True):
        found = occurrence_probability(length, mismatches, mutation)
        # Just over half of the last digit: the paper prints 0.4203247 as 0.42033.
        assert found == pytest.approx(float(printed), abs=0.55 * 10 ** (2 - len(printed)))


def test_published_frequency_follows_equation_3_down_to_its_floor():
    assert published_frequency(9) == pytest.approx(0.8 * 0.05383, rel=1e-3)
    assert published_frequency(13) == pytest.approx(0.8 * 0.00254, rel=1e-2)
    assert published_frequency(15) == published_frequency(25) == 0.002
