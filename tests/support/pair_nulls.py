"""Sets without a spacing, in which a careless test would find one."""

import random

import numpy as np

from tests.support.helpers import mirror, random_dna
from tests.support.pair_helpers import WORDS, Planting, word_motifs

# Two more match the sites of the first, shifted or on the other strand, and one is a repeat.
MOTIFS = word_motifs(WORDS | {"shifted": "TTACAGT", "mirror": mirror(WORDS["a"]), "ga": "GGAAGGAA"})


def independent(seed, count=2000, **where):
    planting = Planting(seed, count)
    for word in WORDS.values():
        planting.plant(word, planting.some(0.6), **where)
    return planting


def anywhere(seed):
    return independent(seed).strings()


def few(seed):
    return independent(seed, 40, spread=4).strings()


def at_the_summit(seed):
    return independent(seed, spread=5).strings()


def at_fixed_places(seed):
    planting = Planting(seed, 2000)
    for word, offset in zip(WORDS.values(), (-15, 0, 20), strict=True):
        planting.plant(
            word, planting.some(0.5), spread=seed % 3 / 2, offset=offset, turned=seed % 2 / 2
        )
    return planting.strings()


def at_the_summits_of_the_same_peaks(seed):
    planting = Planting(seed, 4000)
    true_peaks = planting.some(0.4)
    for word in WORDS.values():
        planting.plant(word, true_peaks, spread=5)
    return planting.strings()


def around_misplaced_summits(seed):
    planting = independent(seed, spread=8)
    shifts = planting.rng.integers(0, 50, 2000)
    return [
        string[shift : shift + 60] for string, shift in zip(planting.strings(), shifts, strict=True)
    ]


def on_one_strand_of_each(seed):
    planting = Planting(seed, 2000, gc=np.linspace(0.2, 0.8, 2000))
    for word in WORDS.values():
        planting.plant(word, planting.some(0.7), turned=0)
    return [mirror(s) if number % 2 else s for number, s in enumerate(planting.strings())]


def with_duplicates(seed):
    """Whole, reversed, and shifted as the windows of one peak are."""
    strings = anywhere(seed)
    copies = [string[shift : 85 + shift] for string in strings[:150] for shift in range(0, 16, 2)]
    return strings + copies + strings[150:300] * 10 + list(map(mirror, strings[:300]))


def with_a_repeat_family(seed, kept=0.87):
    """Each copy has a tenth of its bases changed, outside the two sites."""
    rng, gap = random.Random(seed), 5 + seed % 20
    parts = [random_dna(rng, length) for length in (25, gap, 25)]
    copies = []
    for _ in range(100):
        left, middle, right = (
            "".join(base if rng.random() < kept else rng.choice("ACGT") for base in part)
            for part in parts
        )
        before = rng.randrange(34 - gap)
        copy = random_dna(rng, before) + left + WORDS["a"] + middle + WORDS["b"] + right
        copies.append(rng.choice([str, mirror])(copy + random_dna(rng, 100 - len(copy))))
    return independent(seed, spread=30).strings() + copies


def with_an_old_repeat_family(seed):
    """A quarter of the bases are changed."""
    return with_a_repeat_family(seed, kept=0.67)


def with_tandem_repeats(seed):
    planting = Planting(seed, 2000)
    for repeat in ("GGAA" * 5, "GGAA" * 9, (WORDS["c"] + "T") * 4):
        planting.plant(repeat, planting.some(0.1), fidelity=0.98)
    return planting.strings()


NULLS = [
    anywhere,
    few,
    at_the_summit,
    at_fixed_places,
    at_the_summits_of_the_same_peaks,
    around_misplaced_summits,
    on_one_strand_of_each,
    with_duplicates,
    with_a_repeat_family,
    with_an_old_repeat_family,
    with_tandem_repeats,
]
