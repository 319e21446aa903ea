"""Reading peak files: each caller's way of counting, and what spreadsheets make of them."""

import csv
import gzip
import io
import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mces
from mces.io.peaks import reading as peak_reader
from mces.io.peaks.reading import NO_SUMMIT, read_peaks
from mces.io.sources import TextFile

# Chromosome, 0-based start, end, 0-based summit and strength.
PEAKS = [
    ("chr1", 1000, 1300, 1100, 7.5),
    ("2", 1234567, 1234767, 1234700, 12.25),
    ("X", 0, 90, 5, 3.0),
]
# The header, a row's cells, and whether summits and strengths are in it.
DIALECTS = {
    "bed3": ("", lambda c, s, e, m, x: [c, s, e], False, False),
    "bed6": ("", lambda c, s, e, m, x: [c, s, e, "p", x, "+"], False, True),
    "bed9": ("", lambda c, s, e, m, x: [c, s, e, "p", x, "+", s, e, 0], False, True),
    "bed12": ("", lambda c, s, e, m, x: [c, s, e, "p", x, "+", 0, 0, 0, 1, e - s, 0], False, True),
    "narrowPeak": ("", lambda c, s, e, m, x: [c, s, e, "p", 9, ".", x, -1, 2.5, m - s], True, True),
    "broadPeak": ("", lambda c, s, e, m, x: [c, s, e, ".", 9, ".", x, -1, -1], False, True),
    "macs2": (
        "chr start end length abs_summit pileup -log10(pvalue) fold_enrichment -log10(qvalue) name",
        lambda c, s, e, m, x: [c, s + 1, e, e - s, m + 1, 20.0, 9.5, x, 8.5, "p"],
        True,
        True,
    ),
    "macs2 without its header": (
        "",
        lambda c, s, e, m, x: [c, s + 1, e, e - s, m + 1, 20.0, 9.5, x, 8.5, "p"],
        True,
        True,
    ),
    "macs2 broad": (
        "chr start end length pileup -log10(pvalue) fold_enrichment -log10(qvalue) name",
        lambda c, s, e, m, x: [c, s + 1, e, e - s, 20.5, 9.5, x, 8.5, "p"],
        False,
        True,
    ),
    "macs14": (
        "chr start end length summit tags -10*log10(pvalue) fold_enrichment FDR(%)",
        lambda c, s, e, m, x: [c, s + 1, e, e - s, m - s + 1, 45, 59.1, x, 5.8],
        True,
        True,
    ),
    "homer": (
        "#PeakID chr start end strand Normalized_Tag_Count focus_ratio",
        lambda c, s, e, m, x: ["id-1", c, s + 1, e, "+", x, 0.7],
        False,
        True,
    ),
    "homer without its header": ("", lambda c, s, e, m, x: [7, c, s + 1, e, "+", x], False, True),
    "bed under a stale header": (
        "#PeakID chr start end strand",
        lambda c, s, e, m, x: [c, s, e, "id-1", x, "+"],
        False,
        True,
    ),
    "granges with row names": (
        "seqnames start end width strand score",
        lambda c, s, e, m, x: [1, c, s + 1, e, e - s, "*", x],
        False,
        True,
    ),
    "named columns in another order": (
        "Score Name End Start Chromosome",
        lambda c, s, e, m, x: [x, "p", e, s, c],
        False,
        True,
    ),
    "row names and no headings": ("V1 V2 V3", lambda c, s, e, m, x: [9, c, s, e], False, False),
    "chipseeker": (
        "seqnames start end width strand V4 V5 V6 V7 V8 V9 V10",
        lambda c, s, e, m, x: [c, s + 1, e, e - s, "*", "p", 9, ".", x, -1, 2.5, m - s],
        True,
        True,
    ),
    "numbered peaks": (
        "chr start end peak score",
        lambda c, s, e, m, x: [c, s, e, 17, x],
        False,
        True,
    ),
    "idr of broad peaks": (
        "",
        lambda c, s, e, m, x: [c, s, e, ".", 9, ".", x, -1, -1, 2.31, 2.5, s, e, 1.5],
        False,
        True,
    ),
    "gappedPeak": (
        "",
        lambda c, s, e, m, x: [c, s, e, "p", 9, ".", s, e, 0, 1, e - s, 0, x, 1.5, 1.5],
        False,
        True,
    ),
    "seacr": ("", lambda c, s, e, m, x: [c, s, e, x, 2.5, f"{c}:{m - 2}-{m + 3}"], True, True),
    "gff": (
        "",
        lambda c, s, e, m, x: [c, "macs", "peak", s + 1, e, x, ".", ".", "ID=p"],
        False,
        True,
    ),
    "regions": ("", lambda c, s, e, m, x: [f"{c}:{s + 1}-{e}"], False, False),
    "signac": ("", lambda c, s, e, m, x: [f"{c}-{s + 1}-{e}"], False, False),
    "archr, as row names": (
        "idx Log2FC",
        lambda c, s, e, m, x: [f"{c}_{s + 1}_{e}", 7, x],
        False,
        True,
    ),
    "regions with summits": (
        "peak summit height",
        lambda c, s, e, m, x: [f"{c}:{s + 1}-{e}", m + 1, x],
        True,
        True,
    ),
    "signac's CallPeaks": (
        "seqnames start end width neg_log10pvalue_summit fold_change relative_summit_position",
        lambda c, s, e, m, x: [c, s + 1, e, e - s, 4, x, m - s],
        True,
        True,
    ),
    "homer with strands as numbers": (
        "",
        lambda c, s, e, m, x: ["id-1", c, s + 1, e, s % 2, x],
        False,
        True,
    ),
    "sicer": ("", lambda c, s, e, m, x: [c, s, e, 52, 7, 0.0, x, 0.0], False, True),
    "remap": ("", lambda c, s, e, m, x: [c, s, e, "p", x, ".", m, m + 1, "28,40,20"], True, True),
    "hmmratac": (
        "",
        lambda c, s, e, m, x: [c, s, e, "p", ".", ".", m, m + 1, 0, 1, e - s, 0, x, -1, -1],
        True,
        True,
    ),
    "idr": (
        "",
        lambda c, s, e, m, x: [c, s, e, ".", 9, ".", x, -1, -1, m - s, 2, 2, *[s, e, 4, 8] * 2],
        True,
        True,
    ),
    "regions from a browser": (
        "region",
        lambda c, s, e, m, x: [f"{c}:{s + 1:,}-{e:,}", x],
        False,
        True,
    ),
}


def table(dialect, peaks=PEAKS):
    header, cells, *_ = DIALECTS[dialect]
    return [*[header.split()] * bool(header), *(cells(*peak) for peak in peaks)]


def saved(rows, delimiter="\t", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return text.getvalue()


def in_german(cell):
    return f"{cell:,}".translate(str.maketrans(",.", ".,")) if isinstance(cell, float) else cell


def with_thousands(cell):
    return f"{cell:,}" if isinstance(cell, int) else cell


SAVINGS = {
    "plain": lambda rows: saved(rows).encode(),
    "crlf": lambda rows: saved(rows).replace("\n", "\r\n").encode(),
    "cr": lambda rows: saved(rows).replace("\n", "\r").encode(),
    "utf-16": lambda rows: saved(rows).encode("utf-16"),
    "gzip": lambda rows: gzip.compress(saved(rows).encode()),
    "spaces": lambda rows: saved(rows).replace("\t", "   ").rstrip().encode(),
    "quoted commas": lambda rows: saved(rows, ",", csv.QUOTE_ALL).encode("utf-8-sig"),
    "semicolons": lambda rows: saved([map(in_german, row) for row in rows], ";").encode(),
    "thousands": lambda rows: saved([map(with_thousands, row) for row in rows], ",").encode(),
    "title and empty rows": lambda rows: saved(
        [["Pics de l'été, 2024 2025", "", ""], ["", "", ""], *rows[:2], ["", ""], *rows[2:], []],
        ",",
    ).encode("latin-1"),
    "track lines": lambda rows: (
        f"browser hide all\ntrack name=a 1 2\n# 1 2 3\n{saved(rows)}".encode()
    ),
    "a margin": lambda rows: saved([["", *row, ""] for row in rows]).encode(),
}


def listed(peaks):
    rows = peaks.rows
    names = [peaks.chromosome_names[number] for number in rows.chromosomes]
    summits = [None if summit == NO_SUMMIT else summit for summit in rows.summits]
    strengths = [None if math.isnan(value) else value for value in rows.strengths]
    return list(zip(names, rows.starts, rows.ends, summits, strengths, strict=True))


def expected(dialect, peaks=PEAKS):
    *_, has_summits, has_strengths = DIALECTS[dialect]
    return [
        (*peak[:3], peak[3] if has_summits else None, peak[4] if has_strengths else None)
        for peak in peaks
    ]


def read_file(path):
    with TextFile(str(path)).reading() as chunks:
        return read_peaks(chunks, str(path))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_reads_alike_however_it_was_saved(tmp_path, dialect):
    for saving, save in SAVINGS.items():
        (tmp_path / "peaks").write_bytes(save(table(dialect)))
        assert listed(read_file(tmp_path / "peaks")) == expected(dialect), saving


@st.composite
def any_peaks(draw):
    start, length = draw(st.integers(5000, 4 * 10**9)), draw(st.integers(20, 3000))
    name = draw(st.sampled_from(["chr1", "7", "NC_000913.3", "HLA-A*01:01", "gi|9|"]))
    summit = start + draw(st.integers(0, length - 1))
    return name, start, start + length, summit, draw(st.integers(1, 9999)) / 8


@given(
    st.sampled_from(list(DIALECTS)), st.lists(any_peaks(), min_size=1), st.sets(st.integers(1, 400))
)
def test_any_peaks_come_back_wherever_chunks_end(dialect, peaks, places):
    text = saved(table(dialect, peaks)).encode()
    chunks = [text[a:b] for a, b in itertools.pairwise([0, *sorted(places), None])]
    assert listed(read_peaks(chunks, "file")) == expected(dialect, peaks)


@pytest.mark.parametrize(
    "text",
    [
        "Oct4 peaks,2024\n1,5000,5200\n",
        "Replicates,1,2\nNumber of peaks,300\nchr,start,end\n1,5000,5200\n",
        '"","V1","V2","V3"\n"8",1,5000,5200\n',
        "8,1,5000,5200\n",
        "0,1,2\n1,5000,5200\n",
        ",0,1,2\n0,1,5000,5200\n",
    ],
)
def test_numbers_in_titles_headers_and_row_names_are_no_peak(text):
    assert listed(read_peaks([text.encode()], "file")) == [("1", 5000, 5200, None, None)]


def test_appended_counts_are_no_summits_and_a_strand_may_come_early():
    counted = "".join(f"chr1\t1000\t2000\tp\t9\t.\t3.5\t-1\t-1\t{n}\n" for n in range(6))
    assert read_peaks([counted.encode()], "file").layout.summit is None
    assert list(read_peaks([b"chr1 5 9 -\nchr1 5 9 +\n"], "file").rows.is_reverse) == [1, 0]


def test_joined_files_may_repeat_their_header():
    text = saved(table("macs2")).encode()
    assert listed(read_peaks([text * 2], "file")) == expected("macs2") * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no peaks"),
        ("track name=x\n# nothing\n", "no peaks"),
        ("chrom\tstart\tend\n", "line 1: .* no peak follows"),
        ("chr1\t5\t9\nchr1\t1.86e+08\t186000100\n", r"line 2: the start '1.86e\+08' .*spreadsheet"),
        ("chr1:1e+05-100100\n", r"line 1: the start '1e\+05'"),
        ("chr1\tten\t90\nchr1\t5\t9\n", "line 1: the start 'ten'"),
        ("chr1\tNA\tNA\nchr1\t5\t9\n", "line 1: the start 'NA'"),
        ("chr1\t5\t9\n#N/A\t#N/A\t#N/A\n", "line 2: the start '#N/A'"),
        ("chr1\t5\t9\nchr1\t11.000\t12000\n", "line 2: .*decimals or thousands"),
        ("chr1\t5\t9\n\nchr1\t7\n", "line 3: the end is missing"),
        ("chr1\t5\t9\n\t7\t8\n", "line 2: the chromosome is missing"),
        ("chr1\t5\t9\nchr1\t90\t50\n", "line 2: the end 50 lies before the start 90"),
        ("chr1\t5\t99999999999\n", "line 1: .*beyond the limit"),
        ("chr1:5-9\nchr1:7\n", "line 2: 'chr1:7' is no region"),
        ("chr1\t5\t9\nchr1\0\t5\t9\n", "line 2: .*binary"),
        ("chr1\t5\t9\n" + "x" * 2_000_000, "line 2: .*longer than the limit"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_errors_name_the_file_the_line_and_the_cause(text, message):
    with pytest.raises(mces.InputError, match=rf"^bad\.bed.*{message}"):
        read_peaks([text.encode()], "bad.bed")


def test_line_numbers_carry_over_chunks_and_the_count_is_limited(monkeypatch):
    chunks = [b"chr1\t5\t9\n" * 1500] * 3
    with pytest.raises(mces.InputError, match="line 4501:"):
        read_peaks([*chunks, b"chr1\t5\tx\n"], "file")
    monkeypatch.setattr(peak_reader, "MOST_PEAKS", 4000)
    with pytest.raises(mces.InputError, match="limit of 4,000 peaks"):
        read_peaks(itertools.cycle(chunks), "file")


# Each file's columns of chromosome, start, end and strength, its first base, and its summit.
REAL_FILES = {
    "dialects/YY1.broadPeak": (0, 1, 2, 6, 0, None),
    "dialects/encode_spp_NFE2.narrowPeak.gz": (0, 1, 2, 6, 0, lambda r: int(r[1]) + int(r[9])),
    "dialects/homer_peaks.txt": (1, 2, 3, 5, 1, None),
    "dialects/macs14_peaks.xls": (0, 1, 2, 7, 1, lambda r: int(r[1]) + int(r[4]) - 2),
    "dialects/macs2_NR2F2_peaks.xls": (0, 1, 2, 7, 1, lambda r: int(r[4]) - 1),
    "dialects/macs3_CTCF_chr22_peaks.narrowPeak": (0, 1, 2, 6, 0, lambda r: int(r[1]) + int(r[9])),
    "dialects/macs3_CTCF_chr22_summits.bed": (0, 1, 2, 4, 0, None),
    "dialects/swembl_CEBPA.bed": (0, 1, 2, 6, 1, lambda r: int(float(r[9])) - 1),
    "ecoli_FNR/FNR_homer.bed": (0, 1, 2, 4, 0, None),
    "ecoli_FNR/FNR_macs2.bed": (0, 1, 2, 6, 0, lambda r: int(r[1]) + int(r[9])),
}


@pytest.mark.parametrize("name", REAL_FILES)
def test_the_callers_own_files(reference_data, name):
    path = reference_data / "peaks" / name
    chromosome, start, end, strength, first_base, summit = REAL_FILES[name]
    content = path.read_bytes()
    lines = (gzip.decompress(content) if path.suffix == ".gz" else content).decode().splitlines()
    rows = [line.split("\t") for line in lines if "\t" in line and line[0] != "#"]
    assert listed(read_file(path)) == [
        (
            r[chromosome],
            int(r[start]) - first_base,
            int(r[end]),
            summit and summit(r),
            float(r[strength]),
        )
        for r in rows
        if r[start].isdigit()
    ]


def test_macs_gives_the_same_summits_in_its_two_files(reference_data):
    folder = reference_data / "peaks/dialects"
    narrow = read_file(folder / "macs3_CTCF_chr22_peaks.narrowPeak")
    assert list(narrow.rows.summits) == list(
        read_file(folder / "macs3_CTCF_chr22_summits.bed").rows.starts
    )
