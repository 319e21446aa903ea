"""What every command takes, from wherever it comes, and what it refuses."""

import bz2
import gzip
import io
import itertools
import os
import re
import tarfile
import threading
import tracemalloc
import zipfile

import pytest

import mces
from mces.core.sequences import Sequences
from mces.dataset import blocks
from mces.io import streams
from tests.support.helpers import (
    MOTIFS,
    contents,
    encode,
    planted_sets,
    run_command,
    saved_tables,
    write_fasta,
)


def zipped(name):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(name, "chr1\t5\t9\n")
    return out.getvalue()


def tarred():
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("peaks.bed"))
    return out.getvalue()


WRONG_FILES = {
    "no (peaks or )?sequences": b"",
    "cut off; copy or download it again": gzip.compress(b">a\nACGT\n" * 99)[:-9],
    "line 2: .*is this a protein": b">a\nMEEPQSDPSV\n",
    "BAM .*call peaks": gzip.compress(b"BAM\1\x10\0\0\0@HD\tVN:1.6"),
    "SAM .*call peaks": b"@HD\tVN:1.6\nr\t0\tchr1\t5\t60\n",
    "Excel or other .*save the sheet": zipped("xl/workbook.xml"),
    "Excel or Word .*save the sheet": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99),
    "unzip it": zipped("peaks.bed"),
    "tar archive": tarred(),
    "bigWig": b"\x26\xfc\x8f\x88" + bytes(99),
    "failed download": b"<!DOCTYPE html><title>404</title>",
}


@pytest.mark.parametrize("message", WRONG_FILES)
def test_a_wrong_file_is_named_with_what_to_do(command, study, tmp_path, message):
    (path := tmp_path / "given").write_bytes(WRONG_FILES[message])
    for genome in ([], ["--genome", study.genome]):
        status, _, error = command("run", path, "-o", tmp_path / "out", *genome)
        assert status == 1
        assert re.search(f"given.*{message}", error)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("text", ["chr1\t5\t9\n", "chr1:5-9\n", '# a\nMy peaks\n"1","5","9"\n'])
def test_peaks_without_a_genome_ask_for_one(tmp_path, text):
    (tmp_path / "p.bed").write_text(text)
    with pytest.raises(mces.InputError, match=r"p\.bed, line \d: .*as genome"):
        mces.discover(tmp_path / "p.bed")


@pytest.mark.parametrize(
    ("start", "filling"), [(b">a\n", b"A"), (b"", b"\n"), (b"", b">" + b"n" * 999 + b"\n")]
)
def test_an_archive_without_end_is_refused_in_bounded_memory(tmp_path, start, filling):
    member = bz2.compress(filling * (10_000_000 // len(filling)))
    (tmp_path / "bomb").write_bytes(bz2.compress(start) + member * 5000)
    tracemalloc.start()
    try:
        with pytest.raises(mces.InputError, match=r"bomb: it unpacks to over 100 times"):
            mces.discover(tmp_path / "bomb", known=False)
        assert tracemalloc.get_traced_memory()[1] < 3 * streams.FREE_DECOMPRESSED
    finally:
        tracemalloc.stop()


def test_records_without_letters_are_not_all_held(monkeypatch):
    monkeypatch.setattr(blocks, "MOST_OVERHEAD", 10_000)
    empty = encode([""] * 10)
    endless = itertools.repeat(Sequences(empty.text, empty.starts, [b"name"] * 10))
    assert len(next(blocks.cut_blocks(endless, 100))) < 300


def test_standard_input_and_a_pipe(study, study_result, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    packed = gzip.compress(gzip.compress(study.genome.read_bytes(), 1))
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[packed], daemon=True)
    writer.start()
    options = "--genome", "pipe", "--no-report"
    done = run_command("run", "-", *options, cwd=tmp_path, input=study.peaks.read_text())
    assert done.returncode == 0, done.stderr
    expected = saved_tables(study_result, tmp_path / "expected")
    assert expected.items() <= contents(tmp_path / "stdin_mces").items()


def test_standard_input_serves_one_file(command, tmp_path):
    assert command("run", "-", "-", "-o", tmp_path / "out")[0] == 2


def test_exact_search_reads_standard_input_and_masks(tmp_path):
    text = ">a\nGATTCaccgt\n>b\nACCGTGATTC\n"
    for options, motifs in (([], {"GATTC", "ACCGT"}), (["--mask-lower-case"], {"GATTC"})):
        done = run_command("pms", "-", "-l", 5, "-d", 0, *options, cwd=tmp_path, input=text)
        assert set(done.stdout.split()[3::3]) == motifs


def test_case_does_not_matter_and_rna_is_dna(result):
    sets = ([string.lower().replace("t", "u") for string in own] for own in planted_sets())
    assert mces.discover(*sets).motifs == result.motifs


def test_masked_bases_count_as_n(tmp_path):
    test, control = planted_sets()
    soft = [string[:28].lower() + string[28:] for string in [*test, *["GATTACA"] * 9]]
    hard = [re.sub("[a-z]", "N", string) for string in soft]
    masked = mces.discover(write_fasta(tmp_path / "soft.fa", soft), control, mask_lower_case=True)
    assert masked.motifs == mces.discover(hard, control).motifs
    assert [motif.width for motif in masked.motifs] == [len(MOTIFS[1])]
    assert re.search(r"10 of the 311 test sequences are all N or masked", masked.warnings[0])
    with pytest.raises(mces.InputError, match="leave out mask_lower_case"):
        mces.discover(["acgt"], mask_lower_case=True)


def test_no_site_or_substring_spans_an_unknown_letter():
    test, control = planted_sets()
    word = MOTIFS[0]
    split = [f"{word[:6]}{letter}{word[7:]}" for letter in "NRYKMSWBDHV"] * 20
    result = mces.discover([*test, *split], control)
    assert max(site.record for site in result.sites()) <= len(test)
    for substring, count, _ in result.substrings():
        if len(substring) > 6:
            assert count <= len(test) * 0.7


def test_the_same_peak_many_times_is_counted_and_no_evidence(study, tmp_path):
    lines = study.peaks.read_text().splitlines(keepends=True)
    (tmp_path / "p.bed").write_text("".join(lines[::3]) + lines[1] * 40)
    result = mces.discover(tmp_path / "p.bed", genome=study.genome)
    assert not result.motifs
    assert result.warnings[0].startswith("39 of the ")


def test_controls_of_other_length_and_gc_content_are_shown_beside_the_peaks():
    test, control = planted_sets(60)
    result = mces.discover(
        test, [(own + own[::-1]).replace("CA", "TA").replace("G", "A") for own in control]
    )
    assert re.search(
        r"GC content is \d+% .* and \d+% .*average 7\d bp .* and 14\d bp", " ".join(result.warnings)
    )
