"""A column is a summit, a strength or a strand only if its heading or the format shows it."""

import random
from typing import NamedTuple

import pytest

import mces
from mces.core.peak_reading import PEAK_FORMATS, PeakReading
from mces.dataset.regions.windows import choose_windows
from mces.io.peaks.reading import read_peaks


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


@pytest.fixture
def cut(genome):
    def windows(header, cells, top=None, size=100, name="file", peaks=PEAKS, **options):
        both_strands = options.pop("both_strands", True)
        read = read_peaks([text_of(header, cells, peaks)], name, PeakReading(**options))
        return choose_windows(read, genome, size, top, both_strands)

    return windows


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


@pytest.mark.parametrize("kind", [*WITH_SUMMITS, *WITH_CENTRES])
def test_the_centre_and_the_strongest_peaks_need_no_option(cut, kind):
    header, cells, name = (WITH_SUMMITS | WITH_CENTRES)[kind]
    windows = cut(header, cells, top=7)
    expected = [peak.summit if kind in WITH_SUMMITS else peak.middle for peak in STRONGEST]
    assert (windows.intervals.starts + 50).tolist() == expected
    assert windows.intervals.chromosomes.tolist() == [int(p.chromosome) - 1 for p in STRONGEST]
    assert windows.facts["format"] == name
    assert [text for text in windows.warnings if "was taken for the genome's" not in text] == []


@pytest.mark.parametrize(
    ("header", "cells", "words", "rank_by"),
    [
        ("", lambda p: [*p.bed3, p.noise[0], p.signal], "column 4, column 5", "5"),
        ("", lambda p: [*p.bed3, "p", 0, ".", p.signal], "column 7", "7:high"),
        ("", lambda p: [*p.bed3, "p", p.signal / 400], "p-values or scores", "5:high"),
        ("", lambda p: [*p.bed3, "p", -p.signal], "column 5", "5:low"),
        ("", lambda p: [*p.bed3, "a,b", f"{p.noise[0]},7", p.signal], "column 5, column 6", "6"),
        ("loc|HSC|MPP", lambda p: [p.word(), p.noise[0], p.signal], r"2 \(HSC\)", "mpp"),
        ("chr|start|end|x", lambda p: [*p.bed3, 1 / p.signal], r"4 \(x\)", "x:asc"),
        ("chr|start|end|FDR", lambda p: [*p.bed3, 40 - p.signal], "p-values or", "FDR:low"),
    ],
)
def test_an_unclear_ranking_stops_only_a_run_that_needs_it(cut, header, cells, words, rank_by):
    assert cut(header, cells).strength_ranks is None
    with pytest.raises(mces.InputError, match=f"^file: .*{words}.*--rank-by"):
        cut(header, cells, top=7)
    assert cut(header, cells, top=7, rank_by=rank_by).rows.tolist() == [
        peak.number - 1 for peak in STRONGEST
    ]
    in_order = cut(header, cells, top=3, rank_by="order")
    assert in_order.rows.tolist() == in_order.strength_ranks.tolist() == [0, 1, 2]
    assert len(in_order.warnings) == 1  # of the chromosomes' names


@pytest.mark.parametrize(
    "cells",
    [
        lambda p: [*p.bed3, p.end - p.start],
        lambda p: [*p.bed3, p.chromosome, p.start + 20, p.end + 20],
        lambda p: [*p.bed3, "p", p.end + 3],
    ],
)
def test_lengths_and_positions_are_no_strength(cut, cells):
    windows = cut("", cells, top=3)
    assert windows.rows.tolist() == [0, 1, 2]
    assert "the first 3 were taken" in windows.warnings[-1]


def test_a_sorted_file_needs_no_known_heading_and_its_last_rows_count(cut):
    falling = sorted(PEAKS, key=lambda peak: -peak.signal)
    windows = cut("chr|start|end|x", lambda p: [*p.bed3, p.signal], top=3, peaks=falling)
    assert windows.rows.tolist() == [0, 1, 2]
    # The first hundred scores could be p-values.
    rising = cut("", lambda p: [*p.bed3, "p", 2 ** (p.signal - 30)], top=3, peaks=falling[::-1])
    assert rising.rows.tolist() == [117, 118, 119]


def test_a_ranking_that_could_be_otherwise_is_a_warning(cut):
    for cells in (
        lambda p: [p.word(), p.signal, p.noise[0]],
        lambda p: [*p.bed3, "p", p.signal / 40],
        lambda p: [*p.bed3, "p", p.signal, *p.noise],
    ):
        windows = cut("", cells, top=7)
        assert windows.rows.tolist() == [peak.number - 1 for peak in STRONGEST]
        assert "--rank-by" in windows.warnings[-1]


def test_strength_ranks_follow_the_kept_peaks_and_ties_are_equal(cut):
    windows = cut("", lambda p: [*p.bed3, "p", [5, 9, "NA", 9, 7][p.number % 5]], peaks=PEAKS[:5])
    assert windows.strength_ranks.tolist() == [0, 4, 0, 2, 3]
    capped = cut("", lambda p: [*p.bed3, "p", min(p.signal, 10)], top=7)
    assert "88 peaks share the score" in capped.warnings[-1]


@pytest.mark.parametrize(
    ("header", "cells", "column"),
    [
        ("", lambda p: [*p.bed3, p.summit], "4"),
        ("", lambda p: [*p.bed6, p.summit], "7"),
        ("chr|start|end|a_summit|b_summit", lambda p: [*p.bed3, p.middle, p.summit], "b_summit"),
    ],
)
def test_an_unclear_summit_stops_the_run_until_it_is_named(cut, header, cells, column):
    with pytest.raises(mces.InputError, match=r"^file: .*--summit-column"):
        cut(header, cells)
    assert cut(header, cells, summit_column=column).summits.tolist() == [p.summit for p in PEAKS]
    assert cut(header, cells, summit_column="none").summits.tolist() == [p.middle for p in PEAKS]
    assert cut(header, cells, size="given").intervals.starts.tolist() == [p.start for p in PEAKS]


@pytest.mark.parametrize(
    ("cells", "option"),
    [
        (lambda p: [*p.bed6, p.signal, 5.5, 4.5, p.noise[0] // 2], "--summit-column 10"),
        (lambda p: [*p.bed6, p.signal, 5.5, 4.5, p.noise[0] * 9], "--summit-column 10"),
        (lambda p: [*p.bed6, *p.noise[:3], p.offset], "--peak-format narrowPeak"),
    ],
)
def test_a_tenth_column_that_is_passed_over_is_named(cut, cells, option):
    windows = cut("", cells)
    assert windows.summits.tolist() == [peak.middle for peak in PEAKS]
    assert option in windows.warnings[0]


def test_summits_near_one_end_are_kept_with_a_warning(cut):
    def cells(p):
        return [*p.bed6, p.signal, -1, -1, 30 + p.noise[0] // 3]

    windows = cut("", cells)
    assert windows.summits.tolist() == [peak.start + cells(peak)[9] for peak in PEAKS]
    assert "--summit-column none" in windows.warnings[0]
    assert len(cut("", cells, name="a.narrowPeak").warnings) == len(windows.warnings) - 1


def test_a_chosen_ranking_needs_a_direction_that_is_clear(cut):
    with pytest.raises(mces.InputError, match="give --rank-by 7:low or 7:high"):
        cut("", lambda p: [*p.bed6, p.signal / 40], rank_by="7")


def test_the_format_or_the_files_name_makes_counts_summits(cut):
    def cells(p):
        return [*p.bed6, *p.noise]

    expected = [peak.start + peak.noise[3] for peak in PEAKS]
    assert cut("", cells, peak_format="narrowPeak").summits.tolist() == expected
    assert cut("", cells, name="a.narrowPeak.gz").summits.tolist() == expected
    assert cut("", cells, summit_column="10").summits.tolist() == expected


FORMATS = {
    "bed": "four counts",
    "narrowPeak": "narrowPeak and counts",
    "broadPeak": "idr of BED",
    "gappedPeak": "hmmratac",
    "homer": "ids that resemble regions",
    "sicer": "sicer",
    "gem": "points",
    "clipper": "remap",
    "idr": "narrowPeak of whole numbers",
    "remap": "a thick part",
    "regions": "markers",
    "table": "padj",
}


@pytest.mark.parametrize("name", PEAK_FORMATS)
def test_a_format_is_obeyed_or_the_file_refused(cut, name):
    if kind := FORMATS.get(name):
        header, cells, _ = (WITH_SUMMITS | WITH_CENTRES)[kind]
        expected = [peak.summit if kind in WITH_SUMMITS else peak.middle for peak in PEAKS]
        assert cut(header, cells, peak_format=name).summits.tolist() == expected
    other = (lambda p: p.bed3) if name in ("regions", "gem") else (lambda p: [p.word()])
    with pytest.raises(mces.InputError, match=f"^file: it does not fit --peak-format {name}: "):
        cut("", other, peak_format=name)


def test_the_first_base_can_be_given(cut):
    starts = [peak.start for peak in PEAKS]
    late = cut("", lambda p: [p.chromosome, p.start + 1, p.end], size="given", one_based=True)
    early = cut("", lambda p: [f"1:{p.start}-{p.end}"], size="given", one_based=False)
    assert late.intervals.starts.tolist() == early.intervals.starts.tolist() == starts


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rank_by": "padj"}, "no column 'padj' for --rank-by; the headings are 'chr', "),
        ({"rank_by": "9"}, "numbered 1 to 6"),
        ({"rank_by": "name"}, r"column 4 \(name\) holds text"),
        ({"rank_by": "x"}, "columns 5 and 6 are each headed"),
        ({"summit_column": "5"}, "neither positions within the peaks nor offsets"),
    ],
)
def test_a_column_that_cannot_be_meant_is_refused(cut, options, words):
    with pytest.raises(mces.InputError, match=f"^file: .*{words}"):
        cut("chr|start|end|name|x|x", lambda p: [*p.bed3, "p", 999, 5], **options)


@pytest.mark.parametrize("marks", [("+", "-"), (0, 1), (1, -1), ("plus", "minus")], ids=str)
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("", lambda p: [f"peak_1_{p.number}", p.chromosome, p.start + 1, p.end]),
        ("", lambda p: [p.number, f"chr{p.chromosome}", p.start + 1, p.end]),
        ("", lambda p: p.bed6[:5]),
        ("chr|start|end|strand", lambda p: p.bed3),
        ("region|strand", lambda p: [p.word("-")]),
    ],
)
def test_strands_however_they_are_written(cut, header, cells, marks):
    windows = cut(header, lambda p: [*cells(p), marks[p.is_minus]], both_strands=False)
    assert windows.is_reverse.tolist() == [peak.is_minus for peak in PEAKS]
    assert windows.summits.tolist() == [peak.middle for peak in PEAKS]
    is_open = marks == (0, 1) and windows.facts["format"] != "HOMER peaks"
    assert any("1 for -" in text for text in windows.warnings) == is_open


@pytest.mark.parametrize(
    "name", ["scaffold_12_345", "HLA-DRB1*15:01:01", "tig-7-900", "1_5000_9000"]
)
def test_chromosomes_may_resemble_regions(name):
    bed = read_peaks([text_of("", lambda p: [name, p.start, p.end])], "file")
    words = read_peaks([text_of("", lambda p: [f"{name}_{p.start + 1}_{p.end}"])], "file")
    for peaks in (bed, words):
        assert peaks.chromosome_names == [name]
        assert peaks.rows.starts.tolist() == [peak.start for peak in PEAKS]


def test_a_damaged_first_region_is_not_skipped(cut):
    with pytest.raises(mces.InputError, match="line 2: 'lost' is no region"):
        cut("p_val|n", lambda p: [p.word("-") if p.number > 1 else "lost", p.pvalue, 5])


@pytest.mark.parametrize("header", ["rep_1_2|rep_1_40", "region|0|24", "|X1|X2"])
def test_headings_may_resemble_regions_or_peaks(header):
    text = text_of(header, lambda p: [p.word("-"), *p.noise[:2]])
    peaks = read_peaks([text], "file", columns=header.split("|")[-1:])
    assert peaks.columns[0].cells == [str(peak.noise[1]) for peak in PEAKS]


def spliced(p):
    sizes, starts = listed(30, 130, 20, ""), listed(0, 300, 580)
    return [p.chromosome, p.start, p.start + 600, "p", 5, "+", 0, 0, 0, 3, sizes, starts]


def test_windows_of_spliced_peaks_follow_the_blocks(cut):
    assert cut("", spliced).intervals.starts.tolist() == [peak.start + 310 for peak in PEAKS]
    wide = cut("", spliced, size=200)
    assert wide.intervals.starts.tolist() == [peak.start + 300 for peak in PEAKS]
    assert set(wide.intervals.lengths) == {130}
    assert "120 of the 120 peaks are spliced" in wide.warnings[1]
    whole = cut("", spliced, size="given")
    assert whole.intervals.lengths.tolist() == [30, 130, 20] * 120
    assert whole.rows.tolist() == sorted([*range(120)] * 3)
    assert set(cut("", spliced, size="given", peak_format="bed").intervals.lengths) == {600}


def test_blocks_that_do_not_fit_their_peak_are_an_error(cut):
    with pytest.raises(mces.InputError, match=r"^file, line 9: the sizes '3013020' .*spreadsheet"):
        cut("", lambda p: [*spliced(p)[:10], 3013020, 300580] if p.number == 9 else spliced(p))
