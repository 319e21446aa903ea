"""A genome gives the same letters in every form, and nothing is written beside it."""

import contextlib
import gzip
import io
import itertools
import os
import re
import shutil
import struct
import subprocess
import tempfile

import numpy as np
import pyfaidx
import pytest
from Bio import SeqIO, bgzf
from hypothesis import given
from hypothesis import strategies as st

import mces
from mces.io.fasta import DNA, MASKED_DNA
from mces.io.genome import reading as genomes
from mces.io.genome import twobit
from mces.io.genome.reading import open_genome
from tests.support.helpers import dna
from tests.support.peak_helpers import program, wrapped

CHROMOSOMES = {"chr1": "NNNACGTacgtnnRYacGGATTACAGATTAca" * 9, "2": "tTGA", "chrM": "GATTACA" * 11}
TEXT = wrapped(CHROMOSOMES)


def packed(text):
    out = io.BytesIO()
    twobit.pack_fasta([text.encode()], "file", out)
    return out.getvalue()


def write_indexed(path):
    path.write_text(TEXT)
    pyfaidx.Faidx(str(path)).close()


def write_stale(path):
    write_indexed(path)
    path.write_text(wrapped(CHROMOSOMES, 50))
    os.utime(f"{path}.fai")


def write_bgzip(path):
    with bgzf.BgzfWriter(str(path)) as file:
        file.write(TEXT.encode())


def write_folder(path):
    path.mkdir()
    for name, suffix in zip(CHROMOSOMES, (".fa", ".fna.gz", ".FASTA"), strict=True):
        text = wrapped({name: CHROMOSOMES[name]}).rstrip().encode()
        (path / f"{name}{suffix}").write_bytes(gzip.compress(text) if "gz" in suffix else text)
    for other in ("README", "chr1.fa.fai", "._chr1.fa", "cds_from_genomic.fna"):
        (path / other).write_text(">chr1\nCC\n")


FORMS = {
    "plain": lambda path: path.write_text(TEXT),
    "indexed": write_indexed,
    "with the index of another file": write_stale,
    "ragged": lambda path: path.write_text(TEXT.replace("GAT", "G \n\nAT")),
    "windows": lambda path: path.write_bytes(TEXT.replace("\n", "\r\n").encode("utf-16")),
    "gzip": lambda path: path.write_bytes(gzip.compress(TEXT.encode())),
    "bgzip": write_bgzip,
    "folder": write_folder,
    "2bit": lambda path: path.write_bytes(packed(TEXT)),
}


def cut(path, scratch, windows, letters=DNA):
    with contextlib.closing(open_genome(str(path), letters, scratch)) as genome:
        numbered = [(genome.names.index(name), start, end) for name, start, end in windows]
        return genome.cut(*np.array(numbered).T).strings()


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_windows(tmp_path, form):
    (folder := tmp_path / "genomes").mkdir()
    FORMS[form](folder / "genome")
    before = sorted(folder.iterdir())
    windows = [("chrM", 70, 77), ("chr1", 0, 288), ("2", 0, 4)]
    windows += [("chr1", start, start + 9) for start in range(70)]
    pieces = [CHROMOSOMES[name][start:end] for name, start, end in windows]
    for letters, own in ((DNA, map(str.upper, pieces)), (MASKED_DNA, pieces)):
        found = cut(folder / "genome", tmp_path, windows, letters)
        assert found == [re.sub("[^ACGT]", "N", piece) for piece in own]
    assert sorted(folder.iterdir()) == before
    assert (tmp_path / "genome.2bit").exists() == (form not in ("indexed", "2bit"))


@given(st.lists(dna(0, 70, "ACGTNacgt"), min_size=1, max_size=4), st.sets(st.integers(1, 300)))
def test_biopython_reads_what_was_packed_wherever_chunks_end(strings, places):
    chromosomes = {f"c{number}": string for number, string in enumerate(strings)}
    text = wrapped(chromosomes, 17).encode()
    chunks = [text[a:b] for a, b in itertools.pairwise([0, *sorted(places), None])]
    with tempfile.TemporaryFile() as out:
        twobit.pack_fasta(chunks, "file", out)
        out.seek(0)
        found = {record.id: str(record.seq) for record in SeqIO.parse(out, "twobit")}
    assert found == chromosomes


@given(st.lists(dna(1, 70, "ACGTNNNacgt"), min_size=1, max_size=6), st.data())
def test_any_windows_are_cut_as_slices_of_the_text(tmp_path_factory, strings, data):
    path = tmp_path_factory.getbasetemp() / "any.2bit"
    path.write_bytes(packed(wrapped({f"c{n}": own for n, own in enumerate(strings)})))
    windows = []
    for number in data.draw(st.lists(st.integers(0, len(strings) - 1), min_size=1)):
        start = data.draw(st.integers(0, len(strings[number]) - 1))
        end = data.draw(st.integers(start + 1, len(strings[number])))
        windows.append((f"c{number}", start, end))
    pieces = [strings[int(name[1:])][start:end] for name, start, end in windows]
    assert cut(path, path.parent, windows) == list(map(str.upper, pieces))
    masked = [re.sub("[a-z]", "N", piece) for piece in pieces]
    assert cut(path, path.parent, windows, MASKED_DNA) == masked


def test_2bit_with_long_offsets_is_read(tmp_path):
    short = packed(">a\nGATTNNACA\n")
    header = short[:4] + struct.pack("<3I", 1, 1, 0) + b"\1a" + struct.pack("<Q", 26)
    (tmp_path / "long").write_bytes(header + short[22:])
    assert cut(tmp_path / "long", tmp_path, [("a", 1, 8)]) == ["ATTNNAC"]


def test_a_chromosome_on_one_line_is_packed_in_pieces(monkeypatch):
    monkeypatch.setattr(twobit, "LONGEST_LINE", 20)
    text, out = wrapped(CHROMOSOMES, 999).encode(), io.BytesIO()
    twobit.pack_fasta([text[at : at + 7] for at in range(0, len(text), 7)], "file", out)
    assert out.getvalue() == packed(TEXT)


def test_the_index_of_bedtools_is_used(tmp_path):
    (tmp_path / "genome.fa").write_text(TEXT)
    command = [program("bedtools"), "getfasta", "-fi", "genome.fa", "-bed", "-"]
    subprocess.run(command, cwd=tmp_path, input=b"2\t0\t4\n", capture_output=True, check=True)
    assert cut(tmp_path / "genome.fa", tmp_path, [("chrM", 58, 63)]) == ["TTACA"]
    assert not (tmp_path / "genome.2bit").exists()


def test_a_large_genome_is_packed_once_and_again_when_it_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(genomes, "CACHED_FROM", 1)
    monkeypatch.setenv("MCES_CACHE", str(cache := tmp_path / "cache"))
    path, window = tmp_path / "genome.fa", [("2", 0, 4)]
    path.write_text(TEXT)
    assert cut(path, tmp_path, window) == ["TTGA"]
    (copy,) = cache.iterdir()
    made = copy.stat().st_ino
    assert cut(path, tmp_path, window) == ["TTGA"]
    assert copy.stat().st_ino == made
    copy.write_bytes(copy.read_bytes()[:50])
    assert cut(path, tmp_path, window) == ["TTGA"]
    path.write_text(TEXT.replace("tTGA", "CCCC\n"))
    assert cut(path, tmp_path, window) == ["CCCC"]
    assert len(list(cache.iterdir())) == 1
    shutil.rmtree(cache)
    cache.write_text("no folder")
    assert cut(path, tmp_path, window) == ["CCCC"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no sequences"),
        (b">a\nACGT\n>b\nAC\nMEEP\n", "line 5: .*protein"),
        (b">a\nAC\n>a\nGT\n", "'a' is there twice"),
        (b"chr1\t5\t9\n", "line 1: .*looks like peaks"),
        (gzip.compress(TEXT.encode())[:-20], "cut off"),
        (packed(TEXT)[:-5], "cut off or damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_genome_is_named(tmp_path, content, message):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(mces.InputError, match=f"bad.*{message}"):
        open_genome(str(tmp_path / "bad"), DNA, tmp_path)
