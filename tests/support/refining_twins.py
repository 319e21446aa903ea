"""Plain twins of the kernels in `mces.kernels.refining`."""

import math
from collections import Counter

from tests.support.helpers import pack
from tests.support.twins import MASK, canonical, draws, euler_shuffle, mix, windows


def shuffle_stretches(strings, seeds, step):
    shuffled = []
    for string, seed in zip(strings, seeds, strict=True):
        below, last = draws(seed), len(string) - 1
        first, end = 0, step // 2 + below(step)
        while first < last:
            end = last if end + step // 2 > last else end
            stretch = euler_shuffle(string[first : end + 1], below, 1)
            string = string[:first] + stretch + string[end + 1 :]
            first, end = end, end + step
        shuffled.append(string)
    return shuffled


def least_hashes(strings, both):
    salt = 0x9E3779B97F4A7C15
    return [
        min((mix(pack(canonical(word, both)) ^ salt) for _, word in windows(s, 32)), default=MASK)
        for s in strings
    ]


def count_gapped_words(strings, half, gap, both):
    text = "N".join(strings)
    if both:
        mirror = text[::-1].translate(str.maketrans("ACGT", "TGCA"))
        return sum(
            (count_gapped_words([own], half, gap, False) for own in (text, mirror)), Counter()
        )
    halves = dict(windows(text, half))
    step = half + gap
    return Counter(
        (pack(w), pack(halves[at + step])) for at, w in halves.items() if at + step in halves
    )


def cosines_at(matrix, other, offset, flipped):
    ours = {(at, base): p - 0.25 for at, row in enumerate(matrix) for base, p in enumerate(row)}
    rows = [row[::-1] for row in other[::-1]] if flipped else other
    theirs = {(at, b): p - 0.25 for at, row in enumerate(rows, offset) for b, p in enumerate(row)}
    shared = ours.keys() & theirs.keys()
    product = sum(ours[cell] * theirs[cell] for cell in shared)
    norm = sum(value**2 for value in ours.values())
    return [
        product / math.sqrt(norm * sum(theirs[cell] ** 2 for cell in cells) + 1e-12)
        for cells in (theirs, shared)
    ]


def best_cosines(matrix, other):
    every = [
        cosines_at(matrix, other, offset, flipped)
        for flipped in (False, True)
        for offset in range(1 - len(other), len(matrix))
    ]
    return max(whole for whole, _ in every), max(0, *(covered for _, covered in every))
