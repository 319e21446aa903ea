"""Scans a FASTA file with MOODS or lightmotif, which are libraries, and prints the sites.

    python scan_peers.py moods|lightmotif MOTIFS.jaspar FILE

They get what is cheapest: no numpy, no check of the input, no sorting and no bases in the rows.
"""

import sys

PVALUE, PSEUDOCOUNT = 1e-4, 0.1


def count_matrices(path: str) -> dict[str, list[list[float]]]:
    with open(path) as file:  # noqa: PTH123
        entries = [entry.splitlines() for entry in file.read().split(">")[1:]]
    return {
        header.split()[0]: [list(map(float, row.strip("ACGT[] ").split())) for row in rows[:4]]
        for header, *rows in entries
    }


def records(path: str) -> list[tuple[str, str]]:
    with open(path, "rb") as file:  # noqa: PTH123
        entries = [entry.partition(b"\n") for entry in file.read().split(b">")[1:]]
    return [
        (header.split()[0].decode(), bases.replace(b"\n", b"").decode())
        for header, _, bases in entries
    ]


def with_moods(matrices: dict[str, list[list[float]]], path: str) -> None:
    from MOODS import scan, tools

    background = tools.flat_bg(4)
    weights = [tools.log_odds(counts, background, PSEUDOCOUNT) for counts in matrices.values()]
    thresholds = [tools.threshold_from_p(own, background, PVALUE) for own in weights]
    scanner = scan.Scanner(7)
    scanner.set_motifs(
        weights + list(map(tools.reverse_complement, weights)), background, thresholds * 2
    )
    labels = [f"{motif}\t{strand}" for strand in "+-" for motif in matrices]
    for name, bases in records(path):
        for label, hits in zip(labels, scanner.scan(bases), strict=True):
            sys.stdout.writelines(f"{label}\t{name}\t{h.pos}\t{h.score:.3f}\n" for h in hits)


def with_lightmotif(matrices: dict[str, list[list[float]]], path: str) -> None:
    import lightmotif

    for name, bases in records(path):
        striped = lightmotif.stripe(bases.upper())
        for motif, rows in matrices.items():
            counts = {base: list(map(round, row)) for base, row in zip("ACGT", rows, strict=True)}
            weights = lightmotif.CountMatrix(counts).normalize(PSEUDOCOUNT / 4).log_odds()
            threshold = weights.score(PVALUE)
            for strand, own in (("+", weights), ("-", weights.reverse_complement())):
                hits = lightmotif.scan(own, striped, threshold=threshold)
                label = f"{motif}\t{strand}\t{name}"
                sys.stdout.writelines(f"{label}\t{h.position}\t{h.score:.3f}\n" for h in hits)


if __name__ == "__main__":
    {"moods": with_moods, "lightmotif": with_lightmotif}[sys.argv[1]](
        count_matrices(sys.argv[2]), sys.argv[3]
    )
