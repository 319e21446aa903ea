"""`mces scan` on chromosomes and with libraries, and `mces.scan`."""

import gzip
import io
import pickle
import random

import numpy as np
import pytest

import mces
from mces.dataset.regions import whole_genome
from mces.io import streams
from mces.io.fasta import DNA
from mces.io.genome.twobit import pack_files
from mces.io.stretches import fasta_stretches
from mces.sites import listing
from tests.support import listing_twins
from tests.support.helpers import random_dna

CHROMOSOMES = {
    name: random_dna(random.Random(name), size, "ACGT" * 20 + "acgtN")
    for name, size in (("chr1", 330_000), ("chrM", 3), ("chr2", 120_000), ("scaffold_9", 5000))
}


def fasta(width=60):
    return "".join(
        f">{name} of a genome\n"
        + "".join(bases[i : i + width] + "\n" for i in range(0, len(bases), width))
        for name, bases in CHROMOSOMES.items()
    ).encode()


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    rng = np.random.default_rng(1)
    matrices = [rng.dirichlet([0.3] * 4, width) for width in (6, 9, 14, 25)]
    matrices.append(np.vstack([matrices[0], matrices[0][::-1, ::-1]]))  # a palindrome
    path = tmp_path_factory.mktemp("library") / "library.jaspar"
    path.write_text(
        "".join(
            f">M{number} name\n"
            + "".join(
                f"{base} [ {' '.join(map(str, row))} ]\n"
                for base, row in zip("ACGT", np.rint(100 * matrix.T), strict=True)
            )
            for number, matrix in enumerate(matrices)
        )
    )
    return path


@pytest.fixture(scope="module")
def table(library):
    """From whole records in memory."""
    out = io.BytesIO()
    mces.scan(library, CHROMOSOMES.values()).write(out)
    header, *rows = (line.split(b"\t") for line in out.getvalue().splitlines(keepends=True))
    names = [name.encode() for name in CHROMOSOMES]
    named = ([row[0], names[int(row[2]) - 1], *row[2:]] for row in rows)
    return b"".join(map(b"\t".join, [header, *named]))


def test_a_library_gives_the_rows_of_the_twins(library):
    strings = [CHROMOSOMES["scaffold_9"].upper()[:1500], "", "ACGTNACGT" * 5]
    found = mces.scan(library, strings, pvalue=0.01)
    matrices = [(motif.weights.tolist(), motif.threshold) for motif in found.motifs]
    sites = listing_twins.list_sites(strings, matrices, True)
    ids, widths = zip(*((motif.id, motif.width) for motif in found.motifs), strict=True)
    rows = listing_twins.format_sites(strings, sites, ids, widths, ["\t1", "\t2", "\t3"])
    found.write(out := io.BytesIO())
    assert out.getvalue() == listing.SITES_HEADER + rows
    assert len(found) == len(sites) > 100


@pytest.mark.parametrize("form", ["plain", "one line", "crlf.gz", "2bit", "job", "2bit job"])
def test_any_form_of_a_genome_gives_the_sites_of_whole_records(
    command, library, table, tmp_path, monkeypatch, form
):
    monkeypatch.setattr(streams, "CHUNK", 150_001)
    monkeypatch.setattr(whole_genome, "_STRETCH", 40_000)
    monkeypatch.setattr(listing, "_BASES_AT_ONCE", (100, 30_011))
    path = tmp_path / "genome"
    if "2bit" in form:
        with path.open("wb") as out:
            pack_files([([fasta()], "genome")], out)
    elif form == "crlf.gz":
        path.write_bytes(gzip.compress(fasta().replace(b"\n", b"\r\n"), 1))
    else:
        path.write_bytes(fasta(10**6 if form == "one line" else 60))
    options = ["--runner", "local"] if "job" in form else ["--threads", 2]
    assert command("scan", library, path, *options)[:2] == (0, table)
    rows = [line.split(b"\t") for line in table.splitlines()[1:]]
    bed = b"".join(b"\t".join([r[1], r[3], r[4], r[0], r[6], r[5]]) + b"\n" for r in rows)
    assert command("scan", library, "--genome", path, "--bed", *options)[:2] == (0, bed)
    if "job" not in form:
        assert command("scan", library, "--bed", path)[:2] == (0, bed)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 50])
def test_stretches_own_each_base_once_however_the_text_is_cut(size, monkeypatch):
    monkeypatch.setattr("mces.io.stretches._LONG_LINE", 4)
    text = b"; remark\n>a long header\nACGTACGTTGCA\nAC\n\n>empty\n>b\nGG\n; remark\nTTTTTTTTTTTC"
    chunks = [text[i : i + size] for i in range(0, len(text), size)]
    owned, finished = {}, 0
    for stretch in fasta_stretches(chunks, "x", DNA, 2):
        sequences, finished = stretch.sequences, finished + stretch.finished
        for number, string in enumerate(sequences.strings()):
            key = stretch.first + number, sequences.names[number]
            assert len(owned.setdefault(key, "")) == (0 if number else stretch.offset)
            owned[key] += string[: stretch.end - sequences.starts[number]]
    assert owned == {(0, b"a"): "ACGTACGTTGCAAC", (1, b"empty"): "", (2, b"b"): "GGTTTTTTTTTTTC"}
    assert finished == 3
    with pytest.raises(mces.InputError, match="x, line 10: '>' is no DNA"):
        list(fasta_stretches([*chunks, b">"], "x", DNA, 2))


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("GATA", 2, "give the sequences to scan, or --genome"),
        ("GATA --genome n.fa --size 50", 2, "--size is for peaks"),
        ("GATA n.fa", 1, "its 1 sequences hold no A, C, G or T"),
        ("GATA empty.fa", 1, "there are no sequences in it"),
        ("empty.fa n.fa", 1, "there are no motifs in it"),
    ],
)
def test_bad_input_is_named(command, tmp_path, monkeypatch, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "n.fa").write_text(">a\nNNNN\n")
    (tmp_path / "empty.fa").write_text("")
    done = command("scan", *arguments.split())
    assert done[:2] == (status, b"")
    assert message in done[2]


def test_python_takes_a_result_or_its_motifs(result, planted_files):
    sites = list(result.sites())
    for motifs in (result, result.motifs, pickle.loads(pickle.dumps(result))):
        assert list(mces.scan(motifs, planted_files[0])) == sites
    found = mces.scan(result.motifs[0], planted_files[0])
    own = [vars(site) for site in sites if site.motif == "motif_1"]
    assert pickle.loads(pickle.dumps(found)).to_frame().to_dict("records") == own
    assert f"{len(own)} sites of 1 motif;" in found._repr_html_()


def test_python_takes_peaks(study, study_result):
    found = mces.scan(study_result, study.peaks, genome=study.genome)
    assert list(found) == list(study_result.sites())
    with pytest.raises(mces.OptionError, match=r"^top_peaks is for peaks, and needs genome"):
        mces.scan(study_result, study.peaks, top_peaks=5)
    with pytest.raises(mces.InputError, match="same id"):
        mces.scan([study_result.motifs[0]] * 2, ["ACGT"])


def test_names_stay_text(tmp_path):
    (tmp_path / "a.fa").write_text('>=<b>\nGATAAG\n>NA\nGATAAG\n>"007\nGATAAG\n')
    found = mces.scan("GATAAG", tmp_path / "a.fa")
    assert found.to_frame()["sequence"].tolist() == ["=<b>", "NA", '"007']
    assert "&lt;b&gt;" in found._repr_html_()
    assert mces.scan(["GATAAG", "TGASTCA"], ["C" * 20]).to_frame().shape == (0, 8)
