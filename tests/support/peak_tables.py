"""The same peaks, as many programs and people would write their table."""

import random
from typing import NamedTuple


class Peak(NamedTuple):
    number: int
    chromosome: str
    start: int
    end: int
    summit: int
    signal: float
    noise: tuple[int, ...]  # read counts that say nothing about the strength

    @property
    def bed3(self):
        return [self.chromosome, self.start, self.end]

    @property
    def bed6(self):
        return [*self.bed3, f"peak_1_{self.number}", self.signal, "."]

    @property
    def middle(self):
        return (self.start + self.end) // 2

    @property
    def offset(self):
        return self.summit - self.start

    @property
    def pvalue(self):
        return float(f"{10**-self.signal:.3g}")

    @property
    def is_minus(self):
        return self.number % 3 == 0

    def word(self, first=":", second="-"):
        return f"{self.chromosome}{first}{self.start + 1}{second}{self.end}"


def make_peaks():
    rng, peaks = random.Random(5), []
    for number, rank in enumerate(rng.sample(range(120), 120), 1):
        summit = 2000 + 700 * number
        start, end = summit - rng.randint(60, 200), summit + rng.randint(60, 200)
        noise = tuple(rng.randint(10, 90) for _ in range(4))
        peaks.append(Peak(number, rng.choice("12"), start, end, summit, 2.125 + rank / 4, noise))
    return peaks


PEAKS = make_peaks()
STRONGEST = sorted(sorted(PEAKS, key=lambda peak: -peak.signal)[:7])


def text_of(header, cells, peaks=PEAKS):
    rows = [*[header.split("|")] * bool(header), *map(cells, peaks)]
    return "".join("\t".join(map(str, row)) + "\n" for row in rows).encode()


def gapped(p, thick):
    blocks = ["1,40,1", f"0,{p.offset + 480},{p.end - p.start + 599}"]
    return [p.chromosome, p.start - 500, p.end + 100, "p", 9, ".", *thick, 0, 3, *blocks, p.signal]


def listed(*values):
    return ",".join(map(str, values))


# The header, a row's cells, and the name of the format.
WITH_SUMMITS = {
    "narrowPeak of whole numbers": (
        "",
        lambda p: [*p.bed6, int(4 * p.signal), int(p.signal) + 2, int(p.signal), p.offset],
        "narrowPeak",
    ),
    "narrowPeak with three decimals": (
        "",
        lambda p: [*p.bed6, f"{p.signal:.3f}", *(f"{n}.125" for n in p.noise[:2]), p.offset],
        "narrowPeak",
    ),
    "narrowPeak with positions": (
        "",
        lambda p: [*p.bed6, p.signal, 5.5, 4.5, p.summit],
        "narrowPeak",
    ),
    "narrowPeak with only p-values": (
        "",
        lambda p: [*p.bed3, ".", 0, ".", -1, p.signal, -1, p.offset],
        "narrowPeak",
    ),
    "narrowPeak after UCSC's bin": (
        "",
        lambda p: [585, *p.bed3, ".", 0, ".", p.signal, -1, -1, p.offset],
        "narrowPeak",
    ),
    "narrowPeak and counts": (
        "",
        lambda p: [*p.bed6, p.signal, 5.5, 4.5, p.offset, *p.noise],
        "narrowPeak",
    ),
    "idr by p-value": (
        "",
        lambda p: (
            [*p.bed3, ".", 1000, ".", -1, p.signal, -1, p.offset, 2.5, 2.5]
            + [p.start, p.end, 3.5, p.offset] * 2
        ),
        "IDR peaks",
    ),
    "clipper": (
        "",
        lambda p: [*p.bed3, "ENSG1_0_8", p.pvalue, "+", p.summit - 2, p.summit + 2],
        "CLIPper peaks",
    ),
    "remap": ("", lambda p: [*p.bed6, p.summit, p.summit + 1, "28,40,200"], "ReMap peaks"),
    "a thick part": ("", lambda p: [*p.bed6, p.summit - 9, p.summit + 9], "BED"),
    "rtracklayer's thick part": (
        "seqnames|start|end|score|thick.start|thick.end",
        lambda p: [p.chromosome, p.start + 1, p.end, p.signal, p.summit + 1, p.summit + 1],
        "table",
    ),
    "hmmratac": ("", lambda p: [*gapped(p, [p.summit - 20, p.summit + 20]), -1, -1], "gappedPeak"),
    "macs' gappedPeak": ("", lambda p: [*gapped(p, [0, 0]), 2.5, 1.5], "gappedPeak"),
    "gem": (
        "Position|     IP|Control|   Fold|Q_-lg10",
        lambda p: [f"{p.chromosome}:{p.summit + 1}", f"{p.signal:7}", *p.noise[:3]],
        "GEM events",
    ),
    "points": ("", lambda p: [f"{p.chromosome}:{p.summit + 1}", p.signal], "list of summits"),
    "a table of points": (
        "chrom|position|padj",
        lambda p: [p.chromosome, p.summit + 1, p.pvalue],
        "table of summits",
    ),
    "a summit beside its height": (
        "chr|start|end|summit_height|Summit coordinate (hg19)",
        lambda p: [*p.bed3, int(4 * p.signal), p.summit],
        "table",
    ),
}
WITH_CENTRES = {
    "four counts": ("", lambda p: [*p.bed6, *p.noise], "BED"),
    "four signals": ("", lambda p: [*p.bed6, *(n / 7 for n in p.noise)], "BED"),
    "deseq": (
        "baseMean|stat|pvalue",
        lambda p: [p.word("_", "_"), p.noise[0], p.signal * (-1) ** p.number, p.pvalue],
        "list of regions",
    ),
    "three counts": ("", lambda p: [*p.bed6, *p.noise[:3]], "BED"),
    "counts in order": ("", lambda p: [*p.bed6, *sorted(p.noise, reverse=True)], "BED"),
    "an overlap": ("", lambda p: [*p.bed6, p.chromosome, p.summit, p.end + 9, p.offset], "BED"),
    "coverage": ("", lambda p: [*p.bed6, p.noise[0], 99, p.end - p.start, "1.0000000"], "BED"),
    "idr of BED": (
        "",
        lambda p: [*p.bed6, p.signal, p.signal, *[p.start, p.end, 18.5] * 2],
        "IDR peaks",
    ),
    "sicer": (
        "",
        lambda p: [*p.bed3, *p.noise[:2], p.pvalue, p.signal, 2 * p.pvalue],
        "SICER islands",
    ),
    "merged seacr": (
        "",
        lambda p: [
            *p.bed3,
            listed(p.start, p.start + 5),
            listed(p.end - 4, p.end),
            listed(p.signal, p.signal),
            listed(*p.noise[:2]),
            listed(p.word(), p.word()),
        ],
        "merged SEACR peaks",
    ),
    "p-values as the score": ("", lambda p: [*p.bed3, "p", p.pvalue, "+"], "BED"),
    "p-values in a bedGraph": ("", lambda p: [*p.bed3, p.pvalue], "BED"),
    "p-values after regions": ("", lambda p: [p.word(), p.pvalue], "list of regions"),
    "markers": (
        "p_val|avg_log2FC|pct.1",
        lambda p: [p.word("-"), p.pvalue, *p.noise[:2]],
        "list of regions",
    ),
    "markers with their regions last": (
        "p_val|avg_log2FC|pct.1|pct.2|cluster|gene",
        lambda p: [p.pvalue, 1.5, 0.25, 0.5, 3, p.word("-")],
        "list of regions",
    ),
    "units under the header": (
        "region|length|FDR\n-|(bp)|(BH)",
        lambda p: [p.word(), p.end - p.start, p.pvalue],
        "list of regions",
    ),
    "floats from pandas": ("", lambda p: [*map(float, p.bed3), "p", p.signal], "BED"),
    "counts whose regions have dots": (
        "|reads",
        lambda p: ["chr" + p.word(".", "."), int(4 * p.signal)],
        "list of regions",
    ),
    "a length before the score": (
        "region|length|FDR",
        lambda p: [p.word("_", "_"), p.end - p.start, p.pvalue],
        "list of regions",
    ),
    "ids that resemble regions": (
        "",
        lambda p: [f"peak_1_{p.number + 50}", p.chromosome, p.start + 1, p.end, ".", p.signal],
        "HOMER peaks",
    ),
    "ids that are regions": ("", lambda p: [p.word("_", "_"), *p.bed3, p.signal], "BED"),
    **{
        heading: (f"chr|start|end|gc|{heading}", lambda p, f=f: [*p.bed3, 40, f(p)], "table")
        for headings, f in [
            ("pvalue P.Value padj adj.P.Val q-value FDR p_val_adj score", lambda p: p.pvalue),
            ("pValue -log10(qvalue) neg_log10_padj height log2FoldChange", lambda p: p.signal),
            ("log10(p) lg.fdr", lambda p: -p.signal),
            ("FDR(%) rank", lambda p: 200 - 4 * p.signal),
        ]
        for heading in headings.split()
    },
}
