"""Blocks and the sample do not depend on how the input arrives."""

import itertools
import random

from hypothesis import given
from hypothesis import strategies as st

from mces.core.sequences import Sequences
from mces.dataset.blocks import Block, cut_blocks
from mces.dataset.sampling import Sampler
from tests.support.helpers import awkward_sets, encode, mirror, random_dna

cuts = st.lists(st.integers(0, 30), max_size=8)


def in_batches(strings, places):
    return [encode(strings[a:b]) for a, b in itertools.pairwise([0, *sorted(places), None])]


@given(awkward_sets(0, 30), cuts, st.integers(1, 300))
def test_blocks_hold_every_sequence_in_order_whatever_the_batches(strings, places, size):
    blocks = [block.strings() for block in cut_blocks(in_batches(strings, places), size)]
    assert blocks == [block.strings() for block in cut_blocks([encode(strings)], size)]
    assert all(blocks)
    assert [string for block in blocks for string in block] == strings


@given(st.integers(11, 300))
def test_no_block_is_small_or_large(count):
    letters = [block.bases for block in cut_blocks([encode(["ACGTACGTAC"] * count)], 100)]
    assert min(letters) >= 50 and max(letters) <= 100


@given(awkward_sets(), st.booleans(), st.integers(0, 10**12), st.sampled_from(["", ".", "é|@"]))
def test_a_block_survives_as_one_line(strings, is_test, first, name):
    names = [name.encode()] * len(strings)
    line = Block(is_test, first, Sequences.from_text(encode(strings).text, names)).to_line()
    block = Block.from_line(line.strip())
    assert b"\n" not in line
    assert (block.is_test, block.first) == (is_test, first)
    assert (block.sequences.strings(), block.sequences.names) == (strings, names)


def draw(batches, both, capacity):
    sampler = Sampler(1, both, capacity)
    for batch in batches:
        sampler.add(batch)
    drawn = sampler.draw()
    return drawn.sequences.strings(), drawn.records, drawn.is_partial


@given(awkward_sets(1, 30), cuts, st.booleans(), st.integers(20, 600), st.integers(0, 99))
def test_the_sample_does_not_depend_on_batches_or_order(strings, places, both, capacity, seed):
    expected = draw([encode(strings)], both, capacity)
    assert sum(map(len, expected[0])) <= capacity
    assert draw(in_batches(strings, places), both, capacity) == expected
    reordered = random.Random(seed).sample(strings, len(strings))
    assert draw(in_batches(reordered, places), both, capacity) == expected


def test_copies_and_near_copies_are_sampled_once():
    rng = random.Random(0)
    peak, other = random_dna(rng, 200), random_dna(rng, 200)
    batches = [encode([peak, peak, peak[5:] + "ACGTA", mirror(peak), other])]
    for both, distinct in ((True, 2), (False, 3)):
        strings, records, is_partial = draw(batches, both, 10_000)
        assert (len(strings), records, is_partial) == (distinct, 5, False)


@given(awkward_sets())
def test_a_shuffle_does_not_depend_on_its_neighbours(strings):
    alone = [encode([string]).shuffled(7).strings()[0] for string in strings]
    assert encode(strings).shuffled(7).strings() == alone
