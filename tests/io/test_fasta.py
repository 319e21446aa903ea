"""Reading FASTA as people save it, and refusing what is not FASTA."""

import bz2
import gzip
import hashlib
import io
import itertools
import lzma

import pytest
from Bio import SeqIO
from hypothesis import given
from hypothesis import strategies as st

import mces
from mces.core.sequences import Sequences
from mces.io import fasta, streams
from mces.io.sources import as_source
from tests.support.helpers import awkward_sets

TEXT = ">one first\nACGT\nNAC\n>\n>one\nTTG\n"
RECORDS = [(b"one", "ACGTNAC"), (b"", ""), (b"one", "TTG")]
PACKED = gzip.compress(TEXT.encode(), mtime=0)
FASTQ = b"@one first\nACGTNAC\n+one\n@II>+II\n@\n\n+\n\n@one\nTTG\n+\n+@#\n"
DIALECTS = {
    "plain": TEXT.encode(),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "no last line end": TEXT.rstrip().encode(),
    "lower case": TEXT.lower().encode(),
    "rna": TEXT.replace("T", "U").encode(),
    "iupac": TEXT.replace("N", "R").encode(),
    "blanks and comments": ("\n; old\n# new\n" + TEXT.replace("CG", "C G\n\n")).encode(),
    "byte order mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "latin-1 header": TEXT.replace("first", "été").encode("latin-1"),
    "gzip": PACKED,
    "joined gzip": gzip.compress(TEXT[:13].encode()) + gzip.compress(TEXT[13:].encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "fastq": FASTQ,
    "fastq, gzip and crlf": gzip.compress(FASTQ.replace(b"\n", b"\r\n")),
    "fastq, wrapped": b"\n" + FASTQ.replace(b"GTN", b"G \nTN").replace(b"II>", b"I\n@>").rstrip(),
    "biomart": b">x\nSequence unavailable\n"
    + TEXT.encode().replace(b">\n", b">y\n\nNo UTR is annotated for this transcript\n>\n")
    + b">z|1\nSequence unavailable\n[success]\n",
}
FAULTS = {
    "no sequences": b"",
    "no A, C, G or T": b">a\nNNNN\n",
    "line 1: FASTA starts with": b"ACGT\n",
    "line 5: the last read is cut off": b"@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII",
    "line 1: this read has 4 bases, but": b"@a\nACGT\n+\nIII\n@b\nACGT\n+\nIIII\n",
    "line 5: this read has no '.' line": b"@a\nACGT\n+\nIIII\n@b\nACGT\n@c\nACGT\n",
    "line 5: a read starts with '@', not '>b'": b"@a\nACGT\n+\nIIII\n>b\nACGT\n",
    "line 6: 'E' is no DNA": b"@a\nACGT\n+\nIIII\n@b\nMEEP\n+\nIIII\n",
    "line 3: BioMart failed here, with 'Query ERROR: caught": b">a\nAC\nQuery ERROR: caught it\n",
    "line 4: 'Not found here' is text": b">a\nAC\n>b\nNot found here\n",
    "line 4: 'E' is no DNA letter; is this a protein": b">a\nACGT\n>b\nMEEP\n",
    "line 3: '1' is no DNA letter": b">a\r\nACGT\r\nAC1\r\n",
    "binary": b"\x01\x02\0\0\x07",
    "cut off": PACKED[:-10],
    "damaged": PACKED[:-8] + bytes(8),
}


def records(batches):
    sequences = Sequences.join(list(batches))
    return list(zip(sequences.names, sequences.strings(), strict=True))


@pytest.mark.parametrize("chunk", [9, 10, 11, streams.CHUNK])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects_read_alike(tmp_path, monkeypatch, dialect, chunk):
    monkeypatch.setattr(streams, "CHUNK", chunk)
    (tmp_path / "peaks").write_bytes(DIALECTS[dialect])
    source = as_source(tmp_path / "peaks", "test")
    assert records(source.batches(fasta.DNA)) == RECORDS
    expected = dialect == "rna", "fastq" in dialect, 3 * (dialect == "biomart")
    assert source.seen == fasta.Seen(*expected)
    assert source.sha256 == hashlib.sha256(DIALECTS[dialect]).hexdigest()


@given(awkward_sets(), st.sets(st.integers(1, 300)))
def test_chunks_may_end_anywhere(strings, places):
    text = "".join(f">s{n} x>y\n{s[:7]}\n{s[7:]}\n" for n, s in enumerate(strings)).encode()
    chunks = [text[a:b] for a, b in itertools.pairwise([0, *sorted(places), None])]
    expected = [(b"s%d" % n, string) for n, string in enumerate(strings)]
    assert records(fasta.read_fasta(chunks, "file")) == expected


@given(awkward_sets(), st.sets(st.integers(1, 600)), st.randoms(use_true_random=False))
def test_fastq_is_read_as_biopython_reads_it(strings, places, rng):
    reads = [(n, s, "".join(rng.choices("@+>#;I", k=len(s)))) for n, s in enumerate(strings)]
    text = "".join(f"@r{n} x\n{s}\n+\n{qualities}\n" for n, s, qualities in reads)
    chunks = [text[a:b].encode() for a, b in itertools.pairwise([0, *sorted(places), None])]
    expected = [(r.id.encode(), str(r.seq)) for r in SeqIO.parse(io.StringIO(text), "fastq")]
    assert records(fasta.read_fasta(chunks, "file")) == expected


@pytest.mark.parametrize("message", FAULTS)
def test_errors_name_the_file_and_the_cause(tmp_path, message):
    (tmp_path / "bad.fa").write_bytes(FAULTS[message])
    with pytest.raises(mces.InputError, match=rf"bad\.fa.*{message}"):
        mces.discover(tmp_path / "bad.fa")


def test_line_numbers_carry_over_chunks():
    with pytest.raises(mces.InputError, match="line 22:"):
        list(fasta.read_fasta([b">a\nAC\n>b\nGT\n"] * 5 + [b">c\nA?\n"], "file"))


def test_an_endless_record_is_refused(monkeypatch):
    monkeypatch.setattr(fasta, "LONGEST_RECORD", 100)
    with pytest.raises(mces.InputError, match="longer than the limit"):
        list(fasta.read_fasta([b">a\n", *[b"ACGT"] * 50], "file"))


def test_strings_read_as_records_do():
    found = records(as_source(iter(["ac gu\n", "", "RN"]), "test").batches(fasta.DNA))
    assert found == [(b"", "ACGT"), (b"", ""), (b"", "NN")]


@pytest.mark.parametrize(
    ("strings", "message"),
    [
        (["ACGT", "AC?T"], r"number 2: '\?' is no DNA letter"),
        (["ACGT", b"ACGT"], "number 2: expected str"),
        ([], "no sequences"),
        ({"cat": "ACGT"}, "is a dict; give its sequences"),
        (7, "a path or a list of strings"),
    ],
)
def test_bad_strings_are_refused(strings, message):
    with pytest.raises(mces.InputError, match=message):
        mces.discover(strings)
