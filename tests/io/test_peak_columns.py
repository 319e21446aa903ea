"""A column is a summit, a strength or a strand only if its heading or the format shows it."""

import pytest

import mces
from mces.core.peak_reading import PEAK_FORMATS, PeakReading
from mces.dataset.regions.windows import choose_windows
from mces.io.peaks.reading import read_peaks
from tests.support.peak_tables import PEAKS, STRONGEST, WITH_CENTRES, WITH_SUMMITS, listed, text_of


@pytest.fixture
def cut(genome):
    def windows(header, cells, top=None, size=100, name="file", peaks=PEAKS, **options):
        both_strands = options.pop("both_strands", True)
        read = read_peaks([text_of(header, cells, peaks)], name, PeakReading(**options))
        return choose_windows(read, genome, size, top, both_strands)

    return windows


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
