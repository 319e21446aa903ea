"""The kernels for the contexts of pairs, against their twins."""

import random

import numpy as np
import pytest

from mces.kernels.contexts import count_families, pair_contexts
from tests.support import context_twins
from tests.support.helpers import encode, mirror, random_dna


def mutated(rng, string, rate):
    return "".join(rng.choice("ACGTN") if rng.random() < rate else base for base in string)


def contexts_of(strings, bounds):
    sequences = encode(strings)
    return pair_contexts(sequences.text, np.array(bounds) + sequences.starts[:-1, None])


@pytest.mark.parametrize("gap", [0, 7, 50])
def test_families_are_those_of_the_twin_on_every_path(gap, each_path):
    rng = random.Random(gap)
    ancestors = [random_dna(rng, 112 + gap) for _ in range(6)]
    strings, bounds = [], []
    for _ in range(60):
        before, after = rng.randint(0, 50), rng.randint(0, 50)
        string = mutated(rng, rng.choice(ancestors), rng.choice([0, 0.3, 0.45, 0.6]))
        string = string[50 - before : 62 + gap + after]
        own = [before, before + 5, before + 5 + gap, before + 12 + gap]
        if rng.random() < 0.5:
            string, own = mirror(string), [len(string) - bound for bound in reversed(own)]
        strings.append(string)
        bounds.append(own)
    plain = context_twins.pair_contexts(strings, bounds)[0]
    expected = [context_twins.count_families(part) for part in (plain[:9], [], plain[9:])]
    words = contexts_of(strings, bounds)[0]
    assert list(zip(*count_families(words, np.array([0, 9, 9, 60])), strict=True)) == expected
    assert 3 < expected[2][0] < 45


def test_a_pair_and_its_reverse_complement_have_one_hash():
    string = random_dna(random.Random(1), 60)
    bounds = [[10, 16, 21, 30], [30, 39, 44, 50], [11, 17, 22, 31]]
    same, mirrored, other = contexts_of([string, mirror(string), string], bounds)[1]
    assert same == mirrored != other


def test_tandem_repeats_are_those_of_the_twin():
    rng = random.Random(2)
    strings, bounds = [], []
    for _ in range(400):
        repeat = mutated(rng, (random_dna(rng, rng.randint(1, 14)) * 50)[:50], rng.random() / 4)
        strings.append(repeat[: rng.randint(30, 50)])
        bounds.append(sorted(rng.sample(range(len(strings[-1]) + 1), 4)))
    expected = context_twins.pair_contexts(strings, bounds)[1]
    assert contexts_of(strings, bounds)[2].tolist() == expected
    assert 50 < sum(expected) < 350


def test_sites_outside_the_text_are_refused():
    with pytest.raises(ValueError, match="within the text"):
        contexts_of(["ACGT"], [[0, 2, 3, 9]])
