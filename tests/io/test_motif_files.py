"""Motif files: what mces reads, and what other programs make of those that it writes."""

import io
import itertools
import math
import subprocess

import numpy as np
import pytest
from Bio import motifs as bio_motifs
from Bio.motifs import jaspar
from hypothesis import given
from hypothesis import strategies as st

import mces
from mces.core.scores import ScoreDistribution
from mces.io.motifs.reading import read_motifs
from mces.io.sources import TextFile
from tests.support.helpers import mirror, read_table
from tests.support.peak_helpers import program

COUNTS = np.array([[8, 0, 1, 1], [0, 10, 0, 0], [2, 2, 2, 4]])
ROWS = "0.8 0 0.1 0.1\n0 1 0 0\n0.2 0.2 0.2 0.4\n"
MEME = (
    f"MEME version 5\n\nALPHABET= ACGT\n\nMOTIF M1 Oct/4\nletter-probability matrix: w= 3\n{ROWS}"
)
JASPAR = ">M1\tOct/4\nA  [ 8 0 2 ]\nC  [ 0 10 2 ]\nG  [ 1 0 2 ]\nT  [ 1 0 4 ]\n"
HOMER = f">ACT\tOct(POU)/a study/Homer\t2.5\t-10\n{ROWS}"
TRANSFAC = (
    "VV a release\nXX\n//\nAC M1\nXX\nID V$OCT_01\nXX\nNA Oct/4\nXX\nP0 A C G T\n"
    "01 8 0 1 1 A\n02 0 10 0 0 C\n03 2 2 2 4 N\nXX\nBA 10 sites\nXX\n//\n"
)
CISBP = "Pos\tA\tC\tG\tT\n1\t0.8\t0\t0.1\t0.1\n2\t0\t1\t0\t0\n3\t0.2\t0.2\t0.2\t0.4\n"
HOCOMOCO_ID = "PO5F1_HUMAN.H11MO.0.A"
WEIGHTS = "".join(
    "\t".join(map(str, row)) + "\n" for row in np.log(np.maximum(COUNTS / 10, 1e-14) / 0.25)
)
ENCODE = ">POU5F1_known2 POU5F1_transfac_M1\nA 0.8 0 0.1 0.1\nC 0 1 0 0\nN 0.2 0.2 0.2 0.4\n"
FORMS = {
    MEME: ("M1", "Oct/4"),
    MEME.replace(" Oct/4", "").replace(" w= 3", "") + "URL http://localhost\n": ("M1", "M1"),
    MEME.replace(" ", "\u00a0 "): ("M1", "Oct/4"),
    JASPAR: ("M1", "Oct/4"),
    ">M1\nT 1 0 4\nG 1 0 2\nC 0 10 2\nA 8 0 2\n": ("M1", "M1"),
    "8 0 2\n0 10 2\n1 0 2\n1 0 4": ("motif_1", "motif_1"),
    HOMER: ("Oct(POU)/a study/Homer", "Oct(POU)"),
    TRANSFAC: ("M1", "Oct/4"),
    TRANSFAC.replace("P0", "PO").replace("NA Oct/4\n", ""): ("M1", "V$OCT_01"),
    "DE M1 some words\n0 8 0 1 1 A\n1 0 10 0 0 C\n2 2 2 2 4 N\nXX\n": ("M1", "M1"),
    "//\nNA M1\nP0 A C G T cons inf\n1 8 0 1 1 A 1\n2 0 9 0 0 C 2\n3 1 1 1 2 N 0\n//": ("M1", "M1"),
    CISBP: ("motifs", "motifs"),
    CISBP.replace("T", "U").replace("\t", ","): ("motifs", "motifs"),
    "TF\tT1\nTF Name\tOct 4\nGene\tG1\nMotif\tM1\nFamily\tPOU\n" + CISBP: ("M1", "Oct 4"),
    '"T" "G" "C" "A"\n"1" 1 1 0 8\n"2" 0 0 10 0\n"3" 4 2 2 2\n': ("motifs", "motifs"),
    f">M1\nA C G T\n{ROWS}": ("M1", "M1"),
    f">{HOCOMOCO_ID}\n8 0 1 1\n0 10 0 0\n2 2 2 4\n": (HOCOMOCO_ID, HOCOMOCO_ID),
    f"{HOCOMOCO_ID}\n{ROWS}": (HOCOMOCO_ID, HOCOMOCO_ID),
    f">{HOCOMOCO_ID}\n{WEIGHTS}": (HOCOMOCO_ID, HOCOMOCO_ID),
    "T G C A Pos\n1 1 0 8 1\n0 0 10 0 2\n4 2 2 2 3\n": ("motifs", "motifs"),
    ENCODE: ("POU5F1_known2", "POU5F1"),
}


class InMemory(TextFile):
    def __init__(self, content):
        super().__init__("motifs.txt")
        self._content = content

    def open(self):
        return io.BytesIO(self._content)


@pytest.mark.parametrize("text", FORMS, ids=range(len(FORMS)))
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n\r\n")])
def test_each_format_is_told_by_its_content(text, encoding, line_end):
    (motif,) = read_motifs(InMemory(text.replace("\n", line_end).encode(encoding))).motifs
    assert (motif.id, motif.name) == FORMS[text]
    assert motif.matrix == pytest.approx(COUNTS / 10)


@given(
    st.lists(st.lists(st.tuples(*[st.integers(1, 500)] * 4), min_size=1, max_size=9), min_size=1)
)
def test_what_biopython_writes_is_read(tables):
    written = [
        jaspar.Motif(
            "same id",
            "name",
            counts=dict(zip("ACGT", map(list, zip(*t, strict=True)), strict=True)),
        )
        for t in tables
    ]
    found = read_motifs(InMemory(bio_motifs.write(written, "jaspar").encode())).motifs
    assert len({motif.id for motif in found}) == len(tables)
    for motif, counts in zip(found, map(np.array, tables), strict=True):
        assert motif.matrix == pytest.approx(counts / counts.sum(1, keepdims=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no motifs"),
        ("chr1\t5\t9\n", "line 1: .*no MEME, JASPAR or HOMER"),
        (">s1\nACGTACGT\n", "line 2: 'ACGTACGT' is no number"),
        (MEME.replace("= ACGT", "= ACDEFGHIKLMNPQRSTVWY"), "line 3: .*give DNA"),
        (MEME[:-16], "line 6: w= 3, but 2 rows"),
        (MEME + "MOTIF cut\n", "line 10: .*no letter-probability"),
        (JASPAR.replace("10 2", "10"), "line 1: .*equally long"),
        (JASPAR.replace("10", "-1"), "line 3: '-1' is no count"),
        (JASPAR[:-13], "line 1: .*3 rows"),
        (HOMER.replace("2.5", "high"), "line 1: 'high' is no threshold"),
        (HOMER + "0.5 0.5\n0 0 0 1\n", "line 5: .*2 numbers"),
        (TRANSFAC.replace("02 0 10 0 0 C\n", ""), "line 12: position 3 stands where 2"),
        (TRANSFAC.replace("0 10 0 0", "0 10 0"), "line 12: 'C' is no number"),
        (TRANSFAC.replace("03 2", "O3 2"), "line 13: 'O3' is no number"),
        (TRANSFAC + TRANSFAC.partition("03 2")[0], "line 29: .*cut off"),
        ("Pos A C G T\n", "no motifs in it; its tables have no rows"),
        (">M1\n" + "5 -9 2 -1\n" * 9, "line 2: '-9' .*log-odds"),
        (">M1\n" + "1 " * 16, "line 2: .*mononucleotide"),
        ("1 100 200 5\n1 900 950 7\n2 50 90 1\n", "line 1: .*no MEME"),
        ('{"format": "mces-result"}', "damaged"),
    ],
    ids=range(20),
)
def test_errors_name_the_file_the_line_and_the_cause(text, message):
    with pytest.raises(mces.InputError, match=rf"^motifs\.txt.*{message}"):
        read_motifs(InMemory(text.encode()))


@pytest.mark.parametrize(
    ("name", "form"), [("meme", "minimal"), ("jaspar", "jaspar"), ("homer", "pfm-four-columns")]
)
def test_biopython_and_mces_read_the_matrices(result, tmp_path, name, form):
    result.save(tmp_path, report=False)
    with (tmp_path / f"motifs.{name}").open() as file:
        theirs = list(bio_motifs.parse(file, form))
    ours = read_motifs(TextFile(str(tmp_path / f"motifs.{name}"))).motifs
    for motif, other, own in zip(result.motifs, theirs, ours, strict=True):
        matrix = np.array(motif.matrix)
        assert np.allclose([other.pwm[base] for base in "ACGT"], matrix.T, atol=0.01)
        # JASPAR's counts have two decimals, and four of them make a position's sum.
        assert (own.id, own.matrix) == (motif.id, pytest.approx(matrix, abs=3e-4))


@given(st.integers(1, 6), st.integers(0, 999), st.sampled_from([1e-4, 1e-3, 0.01, 0.3]))
def test_thresholds_equal_those_of_all_words(width, seed, rate):
    rng = np.random.default_rng(seed)
    weights, background = rng.normal(size=(width, 4)), rng.dirichlet([20] * 4)
    words = np.array(list(itertools.product(range(4), repeat=width)))
    scores, chances = weights[range(width), words].sum(1), background[words].prod(1)
    threshold = ScoreDistribution.of(weights, background).threshold(rate)
    slack = 2e-3  # of the grid
    assert threshold < scores.max()
    assert chances[scores >= threshold + slack].sum() <= max(rate, chances[scores.argmax()])
    next_best = scores[scores < threshold - slack].max()
    assert chances[scores >= next_best - slack].sum() > rate


def test_homers_threshold_passes_nearly_the_same_sites(study, study_folder):
    (header, *rows) = (study_folder / "motifs.homer").read_text().split(">")[1].splitlines()
    weights = np.log(np.maximum(np.array([row.split("\t") for row in rows], float), 0.001) / 0.25)
    passing = {
        number + 1
        for number in range(len(study.summits))
        for string in (study.window(number), mirror(study.window(number)))
        for start in range(101 - len(rows))
        if math.fsum(w["ACGT".index(b)] for w, b in zip(weights, string[start:], strict=False))
        >= float(header.split("\t")[2])
    }
    listed = {
        int(s["record"]) for s in read_table(study_folder / "sites.tsv") if s["motif"] == "motif_1"
    }
    assert len(passing ^ listed) <= 3 < 100 < len(listed)


def cut_by_bedtools(genome, bed, folder):
    (folder / "genome.fa").write_bytes(genome.read_bytes())
    command = [program("bedtools"), "getfasta", "-s", "-fi", folder / "genome.fa", "-bed", bed]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_bedtools_cuts_each_sites_letters_out_of_the_genome(
    study, study_result, study_folder, tmp_path
):
    sites = list(study_result.sites())
    assert {site.strand for site in sites} == {"+", "-"}
    cut = cut_by_bedtools(study.genome, study_folder / "sites.bed", tmp_path)
    assert cut.split()[1::2] == [site.site for site in sites]


@pytest.mark.parametrize("given_as", ["peaks", "bedtools", "samtools"])
def test_places_follow_from_headers_and_from_the_minus_strand(study, tmp_path, given_as):
    """The peaks are stranded so that each site reads forward, as those of CLIP do."""
    windows = [study.window(number) for number in range(len(study.summits))]
    strands = ["-" if "GAGCCTGTAATC" in window else "+" for window in windows]
    rows = [(n, at - 50, at + 50, s) for (n, at), s in zip(study.summits, strands, strict=True)]
    path = tmp_path / "input"
    path.write_text("".join(f"{n}\t{a}\t{b}\t.\t0\t{s}\n" for n, a, b, s in rows))
    if given_as == "bedtools":
        path.write_text(cut_by_bedtools(study.genome, path, tmp_path))
    elif given_as == "samtools":
        records = (
            f">{n}:{a + 1}-{b}\n{window}\n"
            if s == "+"
            else f">{n}:{a + 1}-{b}/rc\n{mirror(window)}\n"
            for (n, a, b, s), window in zip(rows, windows, strict=True)
        )
        path.write_text("".join(records))
    result = mces.discover(path, genome=study.genome, strand="forward", background="shuffle")
    result.save(tmp_path / "out", report=False)
    assert result.motifs[0].test_share > 0.6
    cut = cut_by_bedtools(study.genome, tmp_path / "out/sites.bed", tmp_path)
    assert cut.split()[1::2] == [site.site for site in result.sites()]


def test_headers_that_do_not_fit_the_lengths_give_no_bed(study, tmp_path):
    records = (
        f">{n}:{at - 90}-{at + 210}\n{study.window(i)}\n" for i, (n, at) in enumerate(study.summits)
    )
    (tmp_path / "centred.fa").write_text("".join(records))
    mces.discover(tmp_path / "centred.fa").save(tmp_path / "out", report=False)
    assert read_table(tmp_path / "out/sites.tsv")
    assert not (tmp_path / "out/sites.bed").exists()
