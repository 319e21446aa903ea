"""A set that many tasks read in pieces is the set that one reader finds."""

import gzip
import random
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from Bio import bgzf

import mces
from mces.dataset import pieces
from mces.dataset.blocks import PIECE_STRIDE
from mces.dataset.intake import Intake, take_in
from mces.dataset.pieces import Caution, File, join_pieces, plan_pieces, survey_piece
from mces.dataset.sampling import Sampler
from mces.io.sources import TextFile, as_source
from mces.io.splits import HEAD_BYTES, FileRange, Range
from tests.support.helpers import encode, mirror, random_dna


def fasta(rng, count, line_end="\n", longest=90):
    records = (
        f">s{number} a>b{line_end}{line_end.join(lines)}{line_end}"
        for number in range(count)
        for lines in [[random_dna(rng, rng.randint(0, longest)) for _ in range(rng.randint(0, 3))]]
    )
    return "".join(records).encode()


def tiny_blocks(text, size):
    """bgzip as its specification has it, with a block for every few bytes."""
    blocks = []
    for piece in [*(text[at : at + size] for at in range(0, len(text), size)), b""]:
        body = zlib.compress(piece, wbits=-15)
        header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(body) + 25)
        blocks.append(header + body + struct.pack("<II", zlib.crc32(piece), len(piece)))
    return b"".join(blocks)


def in_pieces(paths, block_size, caution=Caution()):  # noqa: B008
    """What IntakeJob does, and the names and bases of its blocks in their order."""
    intake, blocks = Intake(True, False, block_size, 1, True), []
    files = [File(str(p), str(p), p.stat().st_size, p.read_bytes()[:HEAD_BYTES]) for p in paths]
    plan = plan_pieces(files, block_size, caution)
    outcomes = [survey_piece(piece, n, intake, blocks.append) for n, piece in enumerate(plan, 1)]
    return join_pieces("set", intake, plan, outcomes), blocks, len(plan)


def records(blocks, offsets=None):
    rows = []
    for block in blocks:
        piece, first = divmod(block.first, PIECE_STRIDE)
        first += offsets[piece - 1] if piece else 0
        pairs = zip(block.sequences.names, block.sequences.strings(), strict=True)
        rows += enumerate(pairs, first)
    return rows


def check_same_as_one_reader(paths, whole, block_size, caution=Caution()):  # noqa: B008
    (summary, offsets), blocks, count = in_pieces(paths, block_size, caution)
    one = []
    expected = take_in(as_source(whole, "test"), Intake(True, False, 10**7, 1, True), one.append)
    assert records(blocks, offsets) == records(one)
    assert summary.draw.sequences.strings() == expected.draw.sequences.strings()
    for name in ("sequences", "bases", "lengths", "duplicates", "gc_content"):
        assert getattr(summary, name) == getattr(expected, name)
    return count, summary.sha256 == expected.sha256


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("packed", [False, True])
def test_ranges_cut_anywhere_give_each_byte_once(line_end, packed, tmp_path):
    text = fasta(random.Random(1), 7, line_end, longest=9)
    content = tiny_blocks(text, 5) if packed else text
    (path := tmp_path / "a.fa").write_bytes(content)
    for step in (1, 2, 3, 7, 19, 64) if not packed else (11, 33, 100):
        found = b""
        for start in range(0, len(content), step):
            with FileRange("a", str(path), Range(start, start + step, packed)).open() as stream:
                own = stream.read()
            assert own[:1] in (b"", b">")
            found += own
        assert found == text


def test_plain_and_bgzip_files_are_shared_and_others_are_not(tmp_path):
    text = fasta(random.Random(2), 9000)
    with bgzf.open(tmp_path / "bgzip", "wb") as file:
        file.write(text)
    forms = {
        "plain": text,
        "gzip": gzip.compress(text, 1),
        "utf16": text.decode().encode("utf-16-le"),
    }
    for name, content in forms.items():
        (tmp_path / name).write_bytes(content)
    found = {
        path.name: check_same_as_one_reader([path], path, 250_000) for path in tmp_path.iterdir()
    }
    assert found == {
        "plain": (3, False),
        "bgzip": (3, False),
        "gzip": (1, True),
        "utf16": (1, True),
    }


def test_small_parts_share_a_task_and_keep_their_order(tmp_path):
    rng = random.Random(3)
    paths = [tmp_path / f"part-{number}" for number in (1, 2, 9, 10, 11)]
    for path in paths:
        path.write_bytes(fasta(rng, 20).rstrip())
    paths[1].write_bytes(gzip.compress(paths[1].read_bytes()))
    for litter in ("_SUCCESS", ".part-1.crc", "part-1.fai"):
        (tmp_path / litter).write_text("no FASTA")
    for whole in (tmp_path, f"{tmp_path}/part-*", f"file://{tmp_path}"):
        assert check_same_as_one_reader(paths, whole, 7000) == (2, True)


def test_a_folder_that_is_no_set_is_named(tmp_path):
    with pytest.raises(mces.InputError, match=f"^{tmp_path}: Is a directory .* nothing in it"):
        mces.discover(tmp_path)
    (tmp_path / "a.fa").write_text(">a\nACGT\n")
    (tmp_path / "more").mkdir()
    with pytest.raises(mces.InputError, match="holds the folder 'more'"):
        mces.discover(tmp_path)


def test_an_error_has_the_line_of_the_whole_file(tmp_path):
    rng = random.Random(4)
    (path := tmp_path / "a.fa").write_bytes((fasta(rng, 90, "\r\n") + b">bad\r\nACGE\r\n") * 2)
    with pytest.raises(mces.InputError) as caught:
        take_in(TextFile(str(path)), Intake(True, False, 1000, 1, True), lambda _: None)
    error, _, count = in_pieces([path], 1000)
    assert count > 10
    assert str(error) == str(caught.value)


@pytest.mark.parametrize("ending", ["gzip", "cut off"])
def test_a_file_that_only_starts_as_bgzip_is_read_whole(ending, tmp_path):
    rng = random.Random(5)
    content = tiny_blocks(fasta(rng, 5000), 60_000)
    more = gzip.compress(fasta(rng, 50))
    path = Path(tmp_path, "a.fa.gz")
    path.write_bytes(content + more + content if ending == "gzip" else (content * 2)[:-99])
    caution = in_pieces([path], 200_000)[0]
    assert caution == Caution(whole_files=True)
    if ending == "gzip":
        assert check_same_as_one_reader([path], path, 200_000, caution) == (1, True)
    else:
        assert "the archive is cut off" in str(in_pieces([path], 200_000, caution)[0])


@pytest.mark.parametrize(
    ("distinct", "share", "is_exact"), [(900, 400, True), (60, 400, False), (60, 2000, True)]
)
def test_joined_samples_are_one_sample_or_say_that_they_are_not(distinct, share, is_exact):
    rng = random.Random(6)
    pool = [random_dna(rng, rng.randint(30, 50)) for _ in range(distinct)]
    parts = [[rng.choice([s, mirror(s)]) for s in rng.choices(pool, k=40)] for _ in range(30)]
    one, joined = Sampler(1, True, 2000), Sampler(1, True, 2000)
    for part in map(encode, parts):
        one.add(part)
        (own := Sampler(1, True, share)).add(part)
        own.compact()
        joined.absorb(own)
    assert joined.is_exact() == is_exact
    ours, theirs = joined.draw(), one.draw()
    assert np.array_equal(ours.sequences.text, theirs.sequences.text) == is_exact
    assert not is_exact or (ours.records, ours.is_partial) == (theirs.records, theirs.is_partial)


def test_the_reducer_gets_a_bounded_sample_from_any_number_of_pieces():
    plan = plan_pieces([File("a", "a", 20 * 10**9, b">a\nACGT")], 20_000_000, Caution())
    assert len(plan) == 1000
    assert sum(piece.sample_bases for piece in plan) < 15 * pieces.SAMPLE_BASES
