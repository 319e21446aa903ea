"""Every exact algorithm against brute force. These call the stages without a job, to be quick."""

import itertools
import math
import random
import re
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mces.alphabets import Alphabet
from mces.exact.algorithms import Plan, rough_stems, wildcard_counts
from mces.exact.problem import encode, pose
from mces.exact.question import MOTIF_ALGORITHMS, STEM_ALGORITHMS, Question
from mces.exact.rows import RowFormat
from mces.exact.slices import Slicing, search_slice
from mces.io.symbols import Records
from mces.kernels.exact import block_letters, nearest_windows
from tests.support import exact_twins as twins
from tests.support.helpers import unpack
from tests.support.paths import every_path


def make_plan(sequences, length, mismatches, quorum, symbols, both, algorithm, stems=False):
    strand, alphabet = "both" if both else "forward", Alphabet.parse(symbols)
    question = Question(
        stems=stems, length=length, mismatches=mismatches, algorithm=algorithm, strand=strand
    )
    codes = encode(Records("", [], sequences), alphabet)
    return Plan(pose(codes, alphabet, question, quorum), algorithm, stems)


def search(*instance, stems=False, slices=1, top=None):
    slicing = Slicing(RowFormat(make_plan(*instance, stems), top), slices, math.inf, None)
    packed = sorted(pair for n in range(slices) for pair in search_slice(slicing, n, lambda: None))
    table = b"".join(
        zlib.decompress(piece)
        for key, pairs in itertools.groupby(packed, lambda pair: pair[0])
        for piece in slicing.rows.merge(key, (batch for _, batch in pairs))
    )
    rows = [line.split("\t") for line in table.decode().splitlines()]
    return [(pattern, int(score), int(holders)) for pattern, score, holders in rows][:top]


@st.composite
def instances(draw):
    """Sets with related sequences, repeats, unknown letters and sequences shorter than l."""
    symbols, longest = draw(
        st.sampled_from([("AC", 10), ("ACG", 6), ("ACGT", 5), ("ACDEG", 5), ("ACDEFGHIK", 3)])
    )
    rng = random.Random(draw(st.integers(0, 10**6)))
    length = rng.choice([rng.randint(1, longest), longest])
    ancestor = rng.choices(symbols, k=length + 6)
    change, letters = rng.choice([0.1, 0.4, 1]), symbols * 4 + "N" * rng.randint(0, 2)
    sequences = [
        "".join(rng.choice(letters) if rng.random() < change else s for s in ancestor)[
            rng.randint(0, 7) :
        ]
        for _ in range(rng.randint(1, 6))
    ]
    quorum = rng.choice([len(sequences), rng.randint(1, len(sequences))])
    both = symbols == "ACGT" and rng.random() < 0.5
    return (
        ["".join(ancestor), *sequences[1:]],
        length,
        rng.randint(0, min(3, length - 1)),
        quorum,
        symbols,
        both,
    )


@settings(max_examples=100)
@given(instances(), st.integers(1, 3))
def test_every_algorithm_equals_brute_force(instance, slices):
    expected = twins.motifs(*instance)
    for algorithm in MOTIF_ALGORITHMS[1:]:
        assert search(*instance, algorithm, slices=slices) == expected, algorithm
    assert search(*instance, "mss1", slices=slices, top=3) == expected[:3]


@settings(max_examples=70)
@given(instances(), st.sampled_from(STEM_ALGORITHMS))
def test_stems_cover_every_motif_and_are_rightly_scored(instance, algorithm):
    sequences, _, mismatches, quorum, symbols, both = instance
    rows = search(*instance, algorithm, stems=True)
    assert rows == search(*instance, algorithm, stems=True, slices=3)
    covering = re.compile("|".join(stem for stem, _, _ in rows))
    assert all(covering.fullmatch(motif) for motif, _, _ in twins.motifs(*instance))
    for stem, score, holders in rows[:: 1 + len(rows) // 30]:
        assert (score, holders) == twins.stem_row(stem, sequences, mismatches, symbols, both)
        assert holders >= quorum
        assert sum(map(twins.is_wildcard, twins.tokens(stem))) <= mismatches


@given(st.data(), st.integers(1, 6), st.sampled_from(STEM_ALGORITHMS))
def test_a_pair_gives_just_the_stems_of_the_papers_rule(data, length, algorithm):
    x, other = (data.draw(st.text("ACGT", min_size=length, max_size=length)) for _ in range(2))
    mismatches = data.draw(st.integers(0, length - 1))
    rows = search([x, other], length, mismatches, 2, "ACGT", False, algorithm, stems=True)
    assert {stem for stem, _, _ in rows} == twins.stems_of_pair(x, other, mismatches, algorithm)


@pytest.mark.parametrize(
    ("symbols", "length", "mismatches", "quorum"),
    [
        ("ACGT", 11, 3, 8),
        ("ACGT", 10, 2, 4),
        ("ACG", 12, 2, 7),
        ("ACGT", 14, 2, 8),
        ("ACDEG", 8, 2, 5),
        ("ACDEFGHIKLMNPQRSTVWY", 4, 2, 7),
    ],
)
def test_the_algorithms_agree_beyond_the_reach_of_brute_force(symbols, length, mismatches, quorum):
    """These are long enough for EMS-GT's prefixes and for deep tuples."""
    rng = random.Random(length)
    motif, sequences = "".join(rng.choices(symbols, k=length)), []
    for _ in range(8):
        left, right = ("".join(rng.choices(symbols * 8 + "N", k=25)) for _ in range(2))
        at = rng.randrange(length)
        sequences.append(left + motif[:at] + rng.choice(symbols + "N") + motif[at + 1 :] + right)
    instance = sequences, length, mismatches, quorum, symbols, symbols == "ACGT"
    first, *others = (search(*instance, algorithm, slices=2) for algorithm in MOTIF_ALGORITHMS[1:])
    assert motif in [row[0] for row in first]
    assert all(rows == first for rows in others)


def related_sequences(rng, count, flank, length, changes):
    """Each has a site of one motif, with up to `changes` other letters, which may be N."""
    motif, sequences = rng.choices("ACGT", k=length), []
    for _ in range(count):
        site = list(motif)
        for at in rng.sample(range(length), changes):
            site[at] = rng.choice([letter for letter in "ACGTACGTN" if letter != motif[at]])
        left, right = (rng.choices("ACGT" * 9 + "N", k=rng.randrange(flank)) for _ in range(2))
        sequences.append("".join(left + site + right))
    return "".join(motif), sequences


def dna_rows(sequences, length, mismatches, quorum):
    """Brute force over all 4^l strings, in numpy."""
    scores, holders = np.zeros((2, 4**length), np.int16)
    for sequence in sequences:
        best = np.zeros(4**length, np.int8)
        for at in range(len(sequence) - length + 1):
            matches = np.zeros(1, np.int8)
            for letter in sequence[at : at + length][::-1]:
                matches = np.concatenate([matches + np.int8(letter == own) for own in "ACGT"])
            np.maximum(best, matches, out=best)
        holders += best >= length - mismatches
        scores += np.where(best >= length - mismatches, best, 0)
    return {
        (unpack(word, length), int(scores[word]), int(holders[word]))
        for word in np.flatnonzero(holders >= quorum).tolist()
    }


@pytest.mark.parametrize(("length", "mismatches", "quorum"), [(9, 3, 13), (10, 3, 9), (7, 1, 4)])
def test_every_path_equals_brute_force_on_whole_blocks(length, mismatches, quorum):
    _, sequences = related_sequences(random.Random(length), 13, 70, length, mismatches)
    expected = dna_rows(sequences, length, mismatches, quorum)
    assert len(expected) > 1
    for algorithm in ("ems-gt", "neighbours"):
        for _ in every_path():
            found = search(sequences, length, mismatches, quorum, "ACGT", False, algorithm)
            assert len(found) == len(expected) and set(found) == expected


@pytest.mark.parametrize(("length", "mismatches"), [(16, 4), (23, 6), (33, 9), (47, 13), (64, 17)])
def test_long_motifs_on_every_path(length, mismatches):
    """A ninth symbol that no sequence has takes the search past the sieve, and adds no DNA."""
    motif, sequences = related_sequences(random.Random(length), 14, 150, length, mismatches)
    plain = search(sequences, length, mismatches, 13, "ACGTDEFHI", False, "neighbours")
    expected = [row for row in plain if set(row[0]) <= set("ACGT")]
    assert motif in [row[0] for row in expected]
    for _ in every_path():
        assert search(sequences, length, mismatches, 13, "ACGT", False, "neighbours") == expected


def test_ems_gt_scores_sites_with_more_to_spare_than_a_block_can_use():
    instance = ["A" * 16, "C" * 16, "A" * 15 + "N"], 16, 15, 3, "AC", False
    rows = search(*instance, "ems-gt")
    assert len(rows) == 2**16 - 3
    assert all(score == 16 + motif[:15].count("A") for motif, score, _ in rows)


TABLE_4 = {
    "AAAGGCC": ("AAAGGCC", "AAAGGCC", "AAAGG.."),
    "AAATGGC": ("AAA[^CG]GGC", "AAA.GGC", "AAA.GG."),
    "AAATTGC": ("AAA[^CG][^CG]GC", "AAA..GC", "AAA..G."),
    "ATAGGCC": ("A[^A]AGGCC", "A.AGGCC", "A.AGG.."),  # the paper's Stemming has none
}


@pytest.mark.parametrize(
    ("column", "algorithm"), list(enumerate(["stemfinder", "stemming", "mss2"]))
)
def test_table_4_of_the_stemfinder_paper(column, algorithm):
    rows = search(["AAAGGGG", "AAACCCC"], 7, 3, 2, "ACGT", False, algorithm, stems=True)
    for motif, expected in TABLE_4.items():
        covering = [stem for stem, _, _ in rows if re.fullmatch(stem, motif)]
        if algorithm == "stemfinder":
            assert covering == [expected[column]]
        elif algorithm == "stemming":
            assert expected[column] in covering
        else:  # MSS places only the most wildcards that it may, which can be more than shown
            assert any(re.fullmatch(stem, expected[column]) for stem in covering)


def test_the_stems_of_a_pair_at_distance_3_have_the_papers_r_3():
    rows = search(["AAAAGGG", "AAAACCC"], 7, 3, 2, "ACGT", False, "stemfinder", stems=True)
    located = {(stem.count("[^A]"), stem.count("[^CG]")) for stem, _, _ in rows}
    assert (
        sorted(located)
        == [(0, 0), (0, 1), (0, 2), (0, 3), (1, 0), (1, 1)]
        == wildcard_counts(7, 3, 3)
    )
    rough = {tuple(map(twins.is_wildcard, twins.tokens(stem))) for stem, _, _ in rows}
    assert len(rough) == rough_stems(7, 3, 3)


def test_stemfinder_and_mss_choose_different_references():
    """The paper's example: three far neighbours give fewer stems than one exact copy."""
    x = "ACDEFGH"
    sequences = [x, x + "W", "WWWWFGH" + "ACDYYYY" + "ACDEKKK"]
    copy = twins.stems_of_pair(x, x, 2, "mss1")
    found = {
        name: search(sequences, 7, 2, 3, "protein", False, name, stems=True)
        for name in ("stemfinder", "mss1")
    }
    assert {stem for stem, _, _ in found["mss1"]} <= copy
    assert any(re.search(r"\[\^..\]", stem) for stem, _, _ in found["stemfinder"])


@given(instances())
def test_nearest_windows(instance):
    sequences, length, mismatches, _, symbols, both = instance
    problem = make_plan(*instance, "neighbours").problem
    codes = np.random.default_rng(1).integers(len(symbols), size=(1, length), dtype=np.uint8)
    motif = "".join(symbols[code] for code in codes[0])
    distances, windows = nearest_windows(problem, codes)
    for row, sequence in enumerate(sorted(sequences, key=len)):
        least = twins.nearest_windows(motif, sequence, mismatches, symbols, both)
        assert distances[0, row] == least
        assert (
            least > length or (problem.text[windows[0, row] :][:length] != codes[0]).sum() == least
        )


@pytest.mark.parametrize("algorithm", ["ems-gt", "neighbours", "stemfinder"])
def test_the_estimate_of_the_rows_is_near_their_number(algorithm):
    rng = random.Random(3)
    instance = (
        ["".join(rng.choices("ACGT", k=60)) for _ in range(3)],
        9,
        3,
        3,
        "ACGT",
        False,
        algorithm,
    )
    plan = make_plan(*instance)
    assert 0.5 < plan.search(plan.units(), None, 1e8).rows / len(search(*instance)) < 4


def test_block_letters():
    assert [block_letters(n) for n in range(2, 101)] == [
        twins.block_letters(n) for n in range(2, 101)
    ]
