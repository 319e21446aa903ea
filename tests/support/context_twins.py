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


def _beyond_chance(one, two):
    agree = [a == b for a, b in zip(one, two, strict=True) if "N" not in (a, b)]
    return bool(agree) and sum(agree) >= 0.3 * len(agree) + 5 * (0.21 * len(agree)) ** 0.5 - 1e-9


def are_alike(one, two):
    return any(
        _beyond_chance(one[0][0] + one[1][0], other[0][0] + other[1][0])
        or _beyond_chance("".join(one[0] + one[1]), "".join(other[0] + other[1]))
        for other in (two, two[::-1])
    )


def count_families(contexts):
    labels = list(range(len(contexts)))
    for a, b in itertools.combinations(range(len(contexts)), 2):
        if are_alike(contexts[a], contexts[b]):
            labels = [labels[a] if label == labels[b] else label for label in labels]
    return len(set(labels))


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
