"""A damaged file is read or gets an InputError. `make fuzz` tries many more."""

import contextlib
import gzip
import lzma

import numpy as np
import pyfaidx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import mces
from mces.core.peak_reading import PEAK_FORMATS, PeakReading
from mces.dataset.regions.chromosomes import match_in_genome
from mces.dataset.regions.hints import gap_warnings
from mces.dataset.regions.intervals import Intervals
from mces.dataset.regions.windows import choose_windows
from mces.dataset.samples.columns import Labels, read_columns
from mces.dataset.samples.design import Design
from mces.io.fasta import DNA, MASKED_DNA
from mces.io.genome.reading import open_genome
from mces.io.motifs.loading import load_motifs
from mces.io.peaks.reading import read_peaks
from mces.io.sources import TextFile
from mces.known.matching import Library
from mces.workflows.queries import load_query
from tests.io import (
    test_fasta,
    test_genome,
    test_genome_names,
    test_motif_files,
    test_peak_columns,
    test_peak_files,
    test_workbooks,
)
from tests.support.helpers import ROOT
from tests.support.peak_helpers import damaged

FASTA = test_genome.TEXT.encode()
NCBI = "".join(f">{header}\nACNNgt\n" for header in list(test_genome_names.HEADERS)[:4])
PEAK_FILES = [
    test_peak_files.SAVINGS[saving](test_peak_files.table(dialect))
    for dialect in test_peak_files.DIALECTS
    for saving in ("plain", "quoted commas", "spaces")
]
PEAK_KINDS = [
    test_peak_columns.text_of(header, cells, test_peak_columns.PEAKS[:6])
    for header, cells, *_ in [
        *test_peak_columns.WITH_SUMMITS.values(),
        *test_peak_columns.WITH_CENTRES.values(),
        *[("", test_peak_columns.spliced)] * 5,
    ]
]
READINGS = st.builds(
    PeakReading,
    peak_format=st.none() | st.sampled_from(PEAK_FORMATS),
    summit_column=st.sampled_from([None, None, None, "none", "1", "7", "10"]),
    rank_by=st.sampled_from([None, None, None, "order", "1", "5:low", "6"]),
    one_based=st.none() | st.booleans(),
)
WORKBOOK = test_workbooks.workbook(
    {"A": test_workbooks.LEGEND, "B": test_peak_files.table("macs2")}
)
MOTIF_FILES = [text.encode() for text in test_motif_files.FORMS]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzzing") / "damaged"


@contextlib.contextmanager
def read_or_named(file, content):
    file.write_bytes(content)
    try:
        yield str(file)
    except mces.InputError as error:
        assert str(error).startswith(str(file))


@given(
    damaged(
        [
            FASTA,
            gzip.compress(FASTA, mtime=0),
            lzma.compress(FASTA),
            FASTA.decode().encode("utf-16"),
            *(test_fasta.DIALECTS[name] for name in ("fastq", "fastq, wrapped", "biomart")),
        ]
    )
)
def test_sequences(file, content):
    with read_or_named(file, content) as path:
        for batch in TextFile(path).batches(DNA):
            assert len(batch.names) == len(batch) == len(batch.strings())


@given(damaged(PEAK_FILES))
def test_peaks(file, genome, content):
    with read_or_named(file, content):
        peaks = test_peak_files.read_file(file)
        windows = choose_windows(peaks, genome, "given" if len(content) % 2 else 100, 2, False)
        assert list(genome.cut(*vars(windows.intervals).values()).lengths) == list(
            windows.intervals.lengths
        )


@given(damaged(PEAK_KINDS), st.just(PeakReading()) | READINGS, st.sampled_from([100, "given"]))
def test_peaks_of_other_kinds_and_with_options(file, genome, content, reading, size):
    with read_or_named(file, content) as path:
        peaks = read_peaks([content], path, reading)
        windows = choose_windows(
            peaks, genome, size, 2, False, Intervals(*np.array([[0], [0], [3000]]))
        )
        gap_warnings(windows.intervals, genome, path)
        assert len(windows.rows) == len(windows.labels) == len(windows.intervals)
        assert (windows.intervals.lengths > 0).all()


@given(st.data(), st.sampled_from(["", "sheet2", "workbook.xml", "styles"]))
def test_a_workbook(file, data, member):
    """The archive itself, or one of its members."""
    content = data.draw(damaged([WORKBOOK]))
    if member:
        content = test_workbooks.with_member(
            WORKBOOK, member, lambda xml: data.draw(damaged([xml]))
        )
    with read_or_named(file, content):
        assert len(test_peak_files.read_file(file).names) > 0


def check_whole_genome(path, scratch):
    with contextlib.closing(open_genome(path, MASKED_DNA, scratch)) as genome:
        rows = np.flatnonzero(genome.sizes)
        strings = genome.cut(rows, 0 * rows, genome.sizes[rows]).strings()
        assert list(map(len, strings)) == genome.sizes[rows].tolist()
        assert match_in_genome(["chr1", "2L"], genome).max() < len(genome.names)


@given(damaged([FASTA, NCBI.encode(), *map(test_genome.packed, [test_genome.TEXT, NCBI])]))
def test_genomes(file, content):
    with read_or_named(file, content) as path:
        check_whole_genome(path, file.parent)


@pytest.fixture(scope="module")
def indexed(tmp_path_factory):
    path = tmp_path_factory.mktemp("indexed") / "genome.fa"
    path.write_bytes(FASTA)
    pyfaidx.Faidx(str(path)).close()
    return path


@given(damaged([b"chr1\t288\t17\t60\t61\n2\t4\t324\t4\t5\nchrM\t77\t346\t60\t61\n"]))
@example(b"chr1\t77\t346\t60\t61\n")
def test_a_genomes_index(indexed, content):
    indexed.with_suffix(".fa.fai").write_bytes(content)
    assert test_genome.cut(indexed, indexed.parent, [("chrM", 58, 63), ("2", 0, 4)]) == [
        "TTACA",
        "TTGA",
    ]


@given(damaged([*MOTIF_FILES, (ROOT / "tests/data/result-1/result.json").read_bytes()]))
def test_motifs_and_results(file, content):
    with read_or_named(file, content) as path:
        for pattern in load_query(path, None, {}).patterns:
            assert np.isfinite([*pattern.weights.ravel(), pattern.threshold]).all()
            assert "\t" not in pattern.id


@given(damaged(MOTIF_FILES))
def test_known_motifs(file, content):
    with read_or_named(file, content) as path:
        motifs = test_motif_files.read_motifs(TextFile(path)).motifs
        assert all(0 < m.pvalue <= 1 for m in Library(motifs).matches(motifs[0].matrix, True))


@given(damaged([FASTA, gzip.compress(FASTA, mtime=0)]))
def test_a_folder_of_chromosomes(file, content):
    (folder := file.with_name("chromosomes")).mkdir(exist_ok=True)
    (folder / "a.fa").write_text(">first\nACGT\n")
    with read_or_named(folder / "b.fa", content):
        check_whole_genome(str(folder), file.parent)


@given(damaged([b"Motif_ID\tTF_Name\tTF_Status\tFamily_Name\nM1\tOct 4\tD\tPOU\n"]))
def test_cisbps_table_of_factors(file, content):
    (folder := file.with_name("cisbp")).mkdir(exist_ok=True)
    (folder / "M1.txt").write_text(test_motif_files.CISBP)
    with read_or_named(folder / "TF_Information.txt", content):
        assert load_motifs(folder, "--known").motifs[0].name


@given(damaged([b"TGASTCA,Ebox=CANNTG ugua"]))
@example(b"\0")
def test_words(content):
    with contextlib.suppress(mces.InputError):
        for motif in load_motifs(f"NN{content.decode(errors='replace')}", "MOTIFS").motifs:
            assert np.allclose(motif.matrix.sum(1), 1)


SAMPLE_TABLE = "chrom\tstart\tend\tcell\tA\tB\n" + "".join(
    f"chr1\t{1000 * n}\t{1000 * n + 200}\t{'xy'[n % 2]}\t{n}\t{n * n % 7 - 2.5}\n"
    for n in range(1, 9)
)


@given(damaged([SAMPLE_TABLE.encode(), SAMPLE_TABLE.replace("\t", ";").replace(".", ",").encode()]))
def test_tables_of_samples(file, content):
    by = [["cell"], ["A", "B"], ["6"], ["5", "2"]][len(content) % 4]
    with read_or_named(file, content) as path, TextFile(path).reading() as chunks:
        peaks = read_peaks(chunks, path, columns=by)
        read, _ = read_columns(peaks, None)
        rows = np.arange(len(peaks.names))
        if isinstance(read, Labels):
            assert len(read.names) > 1 and len(read.samples) == len(rows)
        else:
            assert not np.isinf(Design.of_values(read, rows, len(rows)).table).any()
