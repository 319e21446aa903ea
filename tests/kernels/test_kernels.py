"""Each compiled kernel equals its plain twin."""

import itertools
import random
from collections import Counter
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydivsufsort import divsufsort, kasai
from scipy.stats import chisquare

from mces import _native, kernels
from mces.core.sequences import SEPARATOR, Sequences
from mces.io.fasta import DNA_CODES
from tests.support import twins
from tests.support.helpers import (
    as_substrings,
    awkward_sets,
    dna,
    encode,
    mirror,
    random_dna,
    unpack,
)

seeds = st.integers(0, 2**64 - 1)
strands = st.booleans()


def test_every_kernel_has_a_twin():
    compiled = {name for name in dir(_native) if not name.startswith("_")}
    files = Path(twins.__file__).parent.glob("*twins.py")
    plain = {name for file in files for name in dir(import_module(f"tests.support.{file.stem}"))}
    assert compiled - plain == {"best_path", "path_in_use", "use_path"}


@given(
    st.sampled_from([b"", b">", b">a\n"]),
    st.lists(st.sampled_from(b"\n|\n|\n>|>|ACGT|nu-| |\t|;|#|E|\x01|\xff".split(b"|"))),
)
def test_parse_fasta(head, pieces):
    records = head + b"".join(pieces)
    text, names, invalid = kernels.parse_fasta(records, DNA_CODES, SEPARATOR)
    found = (text.tolist() if invalid < 0 else None), names, invalid
    assert found == twins.parse_fasta(records, DNA_CODES.tolist(), SEPARATOR)


@given(awkward_sets(), st.integers(0, 6), seeds)
def test_join_pieces(strings, count, seed):
    text = encode(strings).text
    firsts, ends = np.sort(np.random.default_rng(seed).integers(0, len(text) + 1, (2, count)), 0)
    found = kernels.join_pieces(text, firsts, ends - firsts)
    assert found.tolist() == twins.join_pieces(text.tolist(), firsts, ends - firsts)


@given(awkward_sets(), seeds, strands)
def test_hash_sequences(strings, seed, both):
    hashes = encode(strings).hashes(seed, both).tolist()
    assert hashes == twins.hash_sequences(strings, seed, both)
    assert len(set(hashes)) == len({twins.canonical(string, both) for string in strings})


@given(awkward_sets(), strands)
def test_repeated_letters(strings, both):
    strings = [*strings, "".join(strings), mirror("".join(strings))]
    sequences = encode(strings)
    found = kernels.repeated_letters(sequences.text, sequences.starts, both)
    assert found.tolist() == twins.repeated_letters(strings, both)


def shuffle(strings, numbers):
    sequences = encode(strings)
    text = kernels.shuffle_sequences(sequences.text, sequences.starts, np.array(numbers, np.uint64))
    return Sequences.from_text(text).strings()


def trinucleotides(string):
    return Counter(string[at : at + 3] for at in range(len(string) - 2))


@given(awkward_sets(), seeds)
def test_shuffle_sequences(strings, seed):
    numbers = [seed ^ number for number in range(len(strings))]
    shuffled = shuffle(strings, numbers)
    assert shuffled == twins.shuffle_sequences(strings, numbers)
    assert list(map(trinucleotides, shuffled)) == list(map(trinucleotides, strings))


@pytest.mark.parametrize("string", ["AACAAGAA", "AAACACCAACCCAAC", "ACNACGACNACAC"])
def test_shuffle_is_uniform(string):
    possible = [string[:2]]
    for _ in string[2:]:
        longer = map("".join, itertools.product(possible, "ACGTN"))
        possible = [s for s in longer if trinucleotides(s) <= trinucleotides(string)]
    draws = 100 * len(possible)
    seen = Counter(shuffle([string] * draws, range(draws)))
    assert set(seen) == set(possible)
    assert chisquare(list(seen.values())).pvalue > 0.001


@given(
    awkward_sets().filter(any),
    st.integers(1, 8) | st.integers(27, 32),
    st.lists(st.integers(0, 3), min_size=1, max_size=6),
    strands,
)
def test_frequent_words(strings, shortest, slacks, both):
    slacks, text = slacks[: 33 - shortest], encode(strings).text
    suffixes = divsufsort(text)
    words, lengths, counts = kernels.frequent_words(
        text, suffixes, kasai(text, suffixes), shortest, np.array(slacks), both
    )
    found = zip(map(unpack, words, lengths.tolist()), counts.tolist(), strict=True)
    assert sorted(found) == sorted(twins.frequent_words(strings, shortest, slacks, both).items())


@pytest.mark.parametrize("both", [True, False])
@pytest.mark.parametrize("slack", range(6))
def test_frequent_words_of_many_batches(slack, both):
    rng = random.Random(slack)
    strings = [
        random_dna(rng, rng.randrange(40)) + rng.choice(["", "NTT", "T" * 9]) for _ in range(300)
    ]
    text, slacks = encode(strings).text, [40, 3 * slack, slack, slack, slack, 1]
    suffixes = divsufsort(text)
    words, lengths, counts = kernels.frequent_words(
        text, suffixes, kasai(text, suffixes), 4, np.array(slacks), both
    )
    found = zip(map(unpack, words, lengths.tolist()), counts.tolist(), strict=True)
    assert sorted(found) == sorted(twins.frequent_words(strings, 4, slacks, both).items())


@given(
    awkward_sets(),
    st.sets(st.integers(1, 6) | st.integers(1, 32), min_size=1, max_size=4),
    st.sampled_from([1, 60]),
    seeds,
    strands,
)
def test_count_words(strings, lengths, duplicates, seed, both):
    # Words across an N or the end of a sequence must not be counted.
    joined = "".join(strings).replace("N", "A") + "A" * max(lengths)
    words = sorted(twins.holders([joined], lengths, both))
    words = random.Random(seed).sample(words, 1 + 2 * len(words) // 3)
    packed = as_substrings(words)
    text = encode(strings * duplicates).text
    texts = [encode(strings[:1]).text, text[:0], text]
    first, none, found = kernels.count_words(texts, packed.words, packed.lengths, both)
    assert found.tolist() == [duplicates * n for n in twins.count_words(strings, words, both)]
    assert first.tolist() == twins.count_words(strings[:1], words, both)
    assert not none.any()


def test_count_more_words_than_one_automaton_takes():
    string = random_dna(random.Random(0), 9000)
    words = np.arange(4**9, dtype=np.uint64)
    texts, lengths = [encode([own]).text for own in ("A", string)], np.full(4**9, 9, np.uint8)
    _, found = kernels.count_words(texts, words, lengths, False)
    held = as_substrings(sorted(twins.holders([string], [9], False))).words
    assert found.max() == 1 and np.flatnonzero(found).tolist() == sorted(held.tolist())


@given(st.lists(dna(0, 40, "AC") | dna(0, 30, "AAAAAN") | dna(0, 9)), st.sampled_from([1, 70]))
def test_mask_tandem_repeats(strings, duplicates):
    text = encode([*strings, "ACGACGACGAC", "T", "ACGTACGTACG"] * duplicates).text
    assert kernels.mask_tandem_repeats(text).tolist() == twins.mask_tandem_repeats(text.tolist())


@given(st.lists(dna(1, 32) | dna(5, 32, "AT") | dna(5, 12, "AC"), max_size=6), strands)
def test_find_overlaps(words, both):
    packed = as_substrings(words)
    tables = np.dstack(kernels.find_overlaps(packed.words, packed.lengths, both))
    assert tables.shape == (len(words), len(words), 3)
    for (i, j), (length, offset, flip) in twins.find_overlaps(words, both).items():
        assert tables[i, j].tolist() == [length, offset, flip]
        back = offset + len(words[j]) - len(words[i]) if flip else -offset
        assert tables[j, i].tolist() == [length, back, flip]


def hit_rows(hits, sequences):
    starts = hits.positions - sequences.starts[hits.sequences]
    columns = hits.sequences, starts, hits.strands, hits.scores
    return list(zip(*(column.tolist() for column in columns), strict=True))


@pytest.mark.usefixtures("each_path")
@given(awkward_sets(), st.integers(1, 40), seeds, st.booleans(), strands)
def test_find_hits(strings, width, seed, with_ties, both):
    rng = random.Random(seed)
    strings = [*strings, random_dna(rng, rng.randrange(200)), *strings[:1]]
    weights = np.random.default_rng(seed).normal(0, 2, (width, 4))
    weights = weights.round() if with_ties else weights
    every = twins.find_hits(strings, weights.tolist(), -np.inf, both)
    scores = sorted(hit[3] for hit in every) or [0.0]
    sequences = encode(strings)
    # Thresholds that equal a score are where a rounded filter would go wrong.
    for threshold in (-np.inf, rng.choice(scores), rng.choice(scores[-5:]), scores[-1] + 1e-9, 1e9):
        hits = kernels.find_hits(sequences.text, sequences.starts, weights, threshold, both)
        assert hit_rows(hits, sequences) == [hit for hit in every if hit[3] >= threshold]


@pytest.mark.usefixtures("each_path")
def test_find_hits_in_a_part_of_a_long_text():
    rng = random.Random(0)
    strings = [random_dna(rng, 3000, "ACGT" * 20 + "N") for _ in range(6)]
    weights = np.random.default_rng(0).normal(0, 2, (9, 4))
    whole = encode(strings)
    part = Sequences(whole.text, whole.starts[1:-1])
    hits = kernels.find_hits(part.text, part.starts, weights, 5.0, True)
    expected = twins.find_hits(strings[1:-1], weights.tolist(), 5.0, True)
    assert expected and hit_rows(hits, part) == expected


@given(awkward_sets(), st.integers(1, 10), st.integers(0, 6), seeds)
def test_count_columns(strings, width, flank, seed):
    rng, sequences = np.random.default_rng(seed), encode(strings)
    hits = kernels.find_hits(sequences.text, sequences.starts, rng.normal(size=(width, 4)), 0, True)
    weights = rng.integers(0, 9, len(hits.positions)) / 8  # their sums are exact in any order
    places = [row[:3] for row in hit_rows(hits, sequences)]
    found = kernels.count_columns(sequences.text, hits, weights, width, flank)
    assert found.tolist() == twins.count_columns(strings, places, weights, width, flank)


@given(awkward_sets(), st.sampled_from([1, 300]))
def test_count_bases(strings, times):
    sequences = encode(strings := [string * times for string in strings])
    found = kernels.count_bases(sequences.text, sequences.starts)
    assert found.tolist() == twins.count_bases(strings)


@given(awkward_sets(), st.sampled_from([1, 40]), seeds)
def test_count_triplets(strings, duplicates, seed):
    strings = strings * duplicates
    groups = np.random.default_rng(seed).integers(0, 3, len(strings), np.uint8)
    sequences = encode(strings)
    found = kernels.count_triplets(sequences.text, sequences.starts, groups, 3)
    assert found.reshape(3, 64).tolist() == twins.count_triplets(strings, groups, 3)


@given(awkward_sets(), st.integers(1, 12), seeds)
def test_score_chains(strings, width, seed):
    rng, joined = np.random.default_rng(seed), "N".join(strings)
    windows = dict(twins.windows(joined, width))
    groups, chains = rng.integers(0, 3, len(windows), np.uint8), rng.normal(size=(3, 84))
    positions = np.array(list(windows), np.int64)
    found = kernels.score_chains(encode(strings).text, positions, groups, chains, width)
    assert found.tolist() == twins.score_chains(windows.values(), groups, chains)


def test_arrays_that_do_not_fit_are_refused():
    text = encode(["ACGT"]).text
    with pytest.raises(ValueError, match="within the text"):
        kernels.hash_sequences(text, np.array([0, 9]), 0, True)
    with pytest.raises(ValueError, match="within the text"):
        kernels.join_pieces(text, np.array([3]), np.array([3]))
    with pytest.raises(ValueError, match="1 to 32"):
        kernels.count_words([text], np.zeros(1, np.uint64), np.array([33], np.uint8), True)
