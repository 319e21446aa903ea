"""Pairs of sites against brute force, and the tests of gaps against scipy."""

import collections
import itertools
import random
import re

import numpy as np
import pytest
from scipy import stats

import mces
from mces.sites.pairs import finding, spacings, tally
from mces.sites.pairs.search import ORIENTATIONS, PairSearch
from mces.sites.patterns import Pattern
from mces.sites.scanning import find_sites
from mces.stats import spacing
from tests.support.helpers import encode, mirror, random_dna
from tests.support.pair_helpers import WORDS, Planting, find_pairs, word_motifs

SHORT = ("GAT", "CCTA", "ACGT")  # none can overlap itself on one strand; the last is a palindrome


def occurrences(string, word, both):
    forms = {word: "F"} | ({mirror(word): "R"} if both and mirror(word) != word else {})
    return [(m.start(), sign) for form, sign in forms.items() for m in re.finditer(form, string)]


def brute_cells(left, right, both):
    """Sites of the first motif in `left` against those of the second in `right`."""
    cells = collections.Counter()
    for (i, one), (j, two) in itertools.combinations_with_replacement(enumerate(SHORT), 2):
        for (x, a), (y, b) in itertools.product(
            occurrences(left, one, both), occurrences(right, two, both)
        ):
            gap = y - x - len(one) if y > x else x - y - len(two)
            if 0 <= gap <= 20 and (i != j or y > x):
                a, b = (a, b) if y > x else ("FR"[a == "F"], "FR"[b == "F"])
                a, b = ("F" if both and w == mirror(w) else s for w, s in ((one, a), (two, b)))
                cells[i, j, "FF" if i == j and a + b == "RR" else a + b, gap] += 1
    return cells


@pytest.mark.parametrize("both", [True, False])
def test_pairs_within_and_across_sequences_are_those_of_brute_force(both):
    rng = random.Random(3)
    strings = [random_dna(rng, 80).replace("GATC", "GATA") for _ in range(25)]
    patterns = list(map(Pattern.of_motif, mces.read_motifs(",".join(SHORT))))
    search, sequences = PairSearch.of(patterns, 3, both, 20), encode(strings)
    found = tally.tally_pairs(
        search,
        sequences,
        sequences.lengths // 2,
        lambda m: find_sites(sequences, patterns[m], both),
    )

    def named(cells, counts):
        places = zip(*np.unravel_index(cells, search.shape), counts, strict=True)
        return {
            (search.firsts[p], search.seconds[p], ORIENTATIONS[o], g): n for p, o, g, n in places
        }

    within = sum((brute_cells(s, s, both) for s in strings), collections.Counter())
    assert named(*found.counts()[:2]) == within
    across = np.zeros(search.shape)
    for pairs in spacings._batches(search):
        across[pairs] = spacings._across(search, pairs, found.positions).reshape(len(pairs), 4, -1)
    every = (brute_cells(*two, both) for two in itertools.product(strings, strings))
    cells = np.flatnonzero(across)
    assert named(cells, across.ravel()[cells]) == sum(every, collections.Counter())
    assert np.array_equal(across.any(2), search.possible_orientations())


def test_tails_are_never_under_scipys_and_close_where_it_matters():
    counts, others = np.array([[2.0, 5, 12, 40, 3000]]).T, np.array([0.0, 3, 50, 9000])
    for ours, exact in (
        (
            spacing._log_binomial_tail(counts, others, 0.05),
            stats.binom.logsf(counts - 1, counts + others, 0.05),
        ),
        (
            spacing._log_poisson_tail(counts, others / 9 + 0.1),
            stats.poisson.logsf(counts - 1, others / 9 + 0.1),
        ),
    ):
        assert (ours >= exact - 0.01).all()
        small = (exact < -7) & np.isfinite(exact)
        assert ours[small] == pytest.approx(exact[small], abs=0.1)


def planted(word, copies=60, count=600, **how):
    planting = Planting(1, count)
    planting.plant(word, np.arange(copies), fidelity=1, **how)
    for own in WORDS.values():
        planting.plant(own, planting.some(0.3))
    return planting.strings()


def summary(pairs):
    return [(pair.first, pair.second, pair.orientation, pair.gap) for pair in pairs]


A, B = WORDS["a"], WORDS["b"]


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        (A, B, ("a", "b", "FF")),
        (A, mirror(B), ("a", "b", "FR")),
        (mirror(A), B, ("a", "b", "RF")),
        (B, A, ("a", "b", "RR")),
        (A, A, ("a", "a", "FF")),
        (A, mirror(A), ("a", "a", "FR")),
        (mirror(A), A, ("a", "a", "RF")),
    ],
)
@pytest.mark.parametrize("gap", [0, 31])
def test_each_orientation_is_named_and_drawn_as_it_reads(left, right, expected, gap):
    (pair,) = find_pairs(planted(left + "N" * gap + right), word_motifs())
    assert summary([pair]) == [(*expected, gap)]
    assert 58 <= pair.count <= 63
    assert pair.counts[gap] == pair.count > 20 * pair.expected
    assert pair.consensus in (left + "N" * gap + right, mirror(left + "N" * gap + right))
    assert pair.consensus.startswith(A if expected[2][0] == "F" else mirror(A))


def test_on_one_strand_the_first_is_the_one_that_comes_first():
    strings = planted(f"{B}NNN{A}", turned=0) + planted(f"{A}NNNNN{mirror(B)}", turned=0)[:60]
    (pair,) = find_pairs(strings, word_motifs(), both_strands=False)
    assert (*summary([pair])[0], pair.consensus) == ("b", "a", "FF", 3, f"{B}NNN{A}")


def test_a_palindrome_has_one_orientation():
    strings = planted(f"TGACGTCANN{B}")
    (pair,) = find_pairs(strings, word_motifs({"p": "TGACGTCA", "b": B}))
    assert (*summary([pair])[0], pair.count) == ("p", "b", "FF", 2, 60)


def test_blank_flanks_may_overlap_and_count_in_the_gap():
    motifs = mces.read_motifs(f"a=N{A}NN,b=NNN{B}")
    assert summary(find_pairs(planted(f"{A}N{B}"), motifs)) == [("a", "b", "FF", -4)]
    assert summary(find_pairs(planted(f"{mirror(A)}NNNNNN{B}"), motifs)) == [("a", "b", "RF", 2)]


def test_a_pair_at_a_fixed_place_is_found():
    strings = planted(f"{A}NNNN{B}", spread=0, turned=0)
    assert summary(find_pairs(strings, word_motifs())) == [("a", "b", "FF", 4)]


def test_a_second_matrix_for_one_site_is_marked_and_forms_no_pair_with_it():
    found = find_pairs(planted(f"{A}NNN{B}"), word_motifs(WORDS | {"part": A[:-1]}))
    assert {(pair.gap, "part" in (pair.first, pair.second)) for pair in found} == {(3, 0), (4, 1)}
    assert [pair.same_sites_as for pair in found] == [None, 1]


def test_duplicates_neither_make_nor_hide_a_pair():
    strings = planted(f"{A}NNN{B}", copies=15)
    (once,) = find_pairs(strings, word_motifs())
    (often,) = find_pairs((strings + list(map(mirror, strings))) * 4, word_motifs())
    assert (often.count, often.counts) == (once.count, once.counts)
    assert often.log10_pvalue == pytest.approx(once.log10_pvalue, rel=0.2)
    assert not find_pairs(planted(f"{A}NNN{B}", copies=1)[:1] * 50 + strings[15:], word_motifs())


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (tally, "MOST_CONTEXTS", 500),
        (tally, "MOST_OF_A_CELL", 200),
        (finding, "MOST_BASES_IN_A_RUN", 50_000),
    ],
)
def test_a_large_set_is_sampled_alike_for_any_blocks(monkeypatch, module, limit, value):
    monkeypatch.setattr(module, limit, value)
    monkeypatch.setattr(tally, "_SITES_AT_ONCE", 300)
    strings = planted(f"{A}NNN{B}", copies=1500, count=2000)
    (whole,) = find_pairs(strings, word_motifs())
    assert find_pairs(strings, word_motifs(), block_size=30_000) == (whole,)
    assert 1200 < whole.count < 1800
    assert whole.count != 1500  # it is an estimate
