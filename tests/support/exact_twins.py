"""Exact search in plain Python, straight from the definitions and the papers' rules."""

import itertools
import re

from tests.support.helpers import mirror


def lmers(sequence, length, both=False):
    strands = [sequence, mirror(sequence)][: 1 + both]
    return [own[at : at + length] for own in strands for at in range(len(own) - length + 1)]


def distance(a, b, symbols):
    return sum(x != y or x not in symbols for x, y in zip(a, b, strict=True))


def motifs(sequences, length, mismatches, quorum, symbols, both=False):
    """The twin of every search for motifs: (motif, score, sequences), best first."""
    windows = [set(lmers(sequence, length, both)) for sequence in sequences]
    rows = []
    for candidate in itertools.product(symbols, repeat=length):
        least = [min((distance(candidate, w, symbols) for w in own), default=99) for own in windows]
        matched = [length - found for found in least if found <= mismatches]
        if len(matched) >= quorum:
            rows.append(("".join(candidate), sum(matched), len(matched)))
    return sorted(rows, key=lambda row: (-row[1], -row[2]))


def tokens(stem):
    return re.findall(r"\[\^[^]]+\]|.", stem)


def is_wildcard(token):
    return token == "." or len(token) > 1


def stem_row(stem, sequences, mismatches, symbols, both=False):
    """The stem's score and number of sequences."""
    parts, best = tokens(stem), []
    for sequence in sequences:
        scores = []
        for window in lmers(sequence, len(parts), both):
            pairs = zip(parts, window, strict=True)
            fits = [part for part, s in pairs if s in symbols and re.fullmatch(part, s)]
            if len(parts) - len(fits) <= mismatches:
                scores.append(sum(not is_wildcard(part) for part in fits))
        best += [max(scores)] if scores else []
    return sum(best), len(best)


def stems_of_pair(x, other, mismatches, algorithm):
    """The twin of the stem kernel, for two l-mers without unknown letters."""
    differ = [a != b for a, b in zip(x, other, strict=True)]
    apart, stems = sum(differ), set()
    for choice in itertools.product("xo*", repeat=len(x)):
        kinds = list(zip(choice, differ, strict=True))
        as_other, in_differing, in_same = (
            kinds.count(kind) for kind in (("o", True), ("*", True), ("*", False))
        )
        if algorithm.startswith("mss"):
            most = min(mismatches - max(in_differing, apart - in_differing), len(x) - apart)
            allowed = not as_other and in_same == most
        else:
            to_x, to_other = as_other + in_differing + in_same, apart - as_other + in_same
            allowed = max(to_x, to_other) <= mismatches
        if allowed:
            negated = [f"[^{''.join(sorted({a, b}))}]" for a, b in zip(x, other, strict=True)]
            forms = {
                "x": x,
                "o": other,
                "*": negated if algorithm == "stemfinder" else "." * len(x),
            }
            stems.add("".join(forms[kind][at] for at, kind in enumerate(choice)))
    return stems


def nearest_windows(motif, sequence, mismatches, symbols, both):
    usable = [w for w in lmers(sequence, len(motif), both) if w.count("N") <= mismatches]
    return min((distance(motif, w, symbols) for w in usable), default=len(motif) + 1)


def block_letters(symbols):
    """Two groups of letters, each of which fits a byte."""
    bits = max(2, (symbols - 1).bit_length())
    return 2 * max(count for count in range(1, 9) if count * bits <= 8)


search_blocks = search_neighbours = motifs
search_stems = stems_of_pair
