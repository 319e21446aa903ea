"""Plain Python twins of the kernels in listing.cpp."""

from tests.support.helpers import mirror
from tests.support.twins import find_hits


def list_sites(strings, matrices, both):
    """The sequence, start, matrix, strand and score of each site. A matrix has its threshold."""
    best = {}
    for matrix, (weights, threshold) in enumerate(matrices):
        for number, start, strand, score in find_hits(strings, weights, threshold, both):
            if (place := (number, start, matrix)) not in best or score > best[place][1] + 1e-9:
                best[place] = strand, score
    return [(*place, *best[place]) for place in sorted(best)]


def format_sites(strings, sites, ids, widths, labels, reverse_from=None):
    """Rows of sites.tsv, or of BED for sequences that run backwards from a position."""
    rows = []
    for number, start, matrix, strand, score in sites:
        end, label, name = start + widths[matrix], labels[number], ids[matrix]
        bases = mirror(strings[number][start:end]) if strand else strings[number][start:end]
        if reverse_from is None:
            rows.append((name, label, start, end, "+-"[strand], f"{score:.3f}", bases))
        elif label:
            start, end = reverse_from - end, reverse_from - start
            rows.append((label, start, end, name, f"{score:.3f}", "-+"[strand]))
    return "".join("\t".join(map(str, row)) + "\n" for row in rows).encode()
