"""Plain Python twins of the kernels in contexts.cpp."""

import itertools

from tests.support.helpers import mirror


def pair_contexts(strings, bounds):
    """Each pair's two sides, and whether it lies in a tandem repeat."""
    periodic = [is_periodic(s, own[0], own[3]) for s, own in zip(strings, bounds, strict=True)]
    return list(map(_sides, strings, bounds)), periodic


def _sides(string, bounds):
    """For each site, the bases near it and those further out, with N for any that are missing."""
    mirrored = [len(string) - bound for bound in reversed(bounds)]
    return _left_side(string, bounds), _left_side(mirror(string), mirrored)


def _left_side(string, bounds):
    start, end, next_start, _ = bounds
    outside = string[:start][::-1].ljust(44, "N")
    inside = string[end : end + min(16, (next_start - end) // 2)].ljust(16, "N")
    return outside[:12] + inside, outside[12:44]


def _deviations(one, two):
    agree = [a == b for a, b in zip(one, two, strict=True) if "N" not in (a, b)]
    return (sum(agree) - 0.3 * len(agree)) / (0.21 * len(agree)) ** 0.5 + 1e-9 if agree else 0


def _likeness(one, two):
    """2 for alike, and 1 for faintly so."""
    near = max(_deviations(one[0][0] + one[1][0], a[0] + b[0]) for a, b in (two, two[::-1]))
    whole = max(_deviations("".join(one[0] + one[1]), "".join(a + b)) for a, b in (two, two[::-1]))
    return 2 if max(near, whole) >= 5 else int(whole >= 3)


def count_families(contexts):
    every = range(len(contexts))
    found = {
        (a, b): _likeness(contexts[a], contexts[b]) for a, b in itertools.permutations(every, 2)
    }
    faint = [sum(found.get((a, b)) == 1 for b in every) for a in every]
    diverged = [a for a in every if faint[a] >= max(2, len(contexts) // 12)]
    labels = list(every)
    for a, b in [*(two for two in found if found[two] == 2), *itertools.pairwise(diverged)]:
        labels = [labels[a] if label == labels[b] else label for label in labels]
    return len(set(labels)), max(map(labels.count, labels), default=0)


def is_periodic(string, start, end):
    for period in range(1, 13):
        lacking = max(0, max(3 * period, 16) - (end - start))
        for low, high in ((start - lacking, end), (start, end + lacking)):
            if low >= 0 and high <= len(string):
                piece = string[low:high]
                differing = sum(
                    a != b or a == "N" for a, b in zip(piece, piece[period:], strict=False)
                )
                if differing <= (len(piece) - period - 4) // 5:
                    return True
    return False
