"""SELEX reads, RNA, and sequences that cannot hold a motif."""

import json
import re

import pytest

import mces
from tests.support.helpers import MOTIFS, mirror, planted_sets, read_table, write_fasta


def write_fastq(path, strings):
    path.write_text("".join(f"@s{n}\n{s}\n+\n{'@' * len(s)}\n" for n, s in enumerate(strings, 1)))
    return path


def test_fastq_gives_the_result_of_its_sequences(result, study, tmp_path):
    files = [write_fastq(tmp_path / f"{n}.fq", own) for n, own in enumerate(planted_sets())]
    found = mces.discover(*files, genome=study.genome, known=False)
    assert (found.motifs, list(found.sites())) == (result.motifs, list(result.sites()))


def test_biomarts_placeholders_are_skipped_and_counted(result, planted_files, tmp_path):
    text = planted_files[0].read_text().replace(">s9", ">gone\nSequence unavailable\n>s9")
    (tmp_path / "mart.txt").write_text(text)
    found = mces.discover(tmp_path / "mart.txt", planted_files[1], known=False)
    assert found.motifs == result.motifs
    assert "mart.txt: 11 of its records hold BioMart's placeholder" in found.warnings[0]


def test_single_bases_are_told_to_come_as_peaks(command, study, planted_files, tmp_path):
    summits = write_fasta(tmp_path / "summits.fa", "ACGT" * 20)
    for arguments in ([summits], [summits, "--genome", study.genome], [planted_files[0], summits]):
        status, _, error = command("run", *arguments, "--no-report", "-o", tmp_path / "out")
        assert status == 1
        assert re.search(r"summits\.fa: .* 1 bp.* too short to hold a motif.*BED.*--genome", error)
    assert "too short to hold a motif" in command("scan", "GATTACA", summits)[2]


@pytest.mark.parametrize("written", ["U", "T"])
def test_rna_is_shown_with_u(command, tmp_path, written):
    sets = ([own.replace("T", written) for own in strings] for strings in planted_sets())
    files = [write_fasta(tmp_path / f"{n}.fa", own) for n, own in enumerate(sets)]
    options = ["--strand", "forward"] if written == "U" else ["--rna"]
    folder = tmp_path / "out"
    status, out, _ = command("run", *files, *options, "--max-motifs", 1, "-o", folder)
    assert status == 0
    (motif,) = mces.Result.load(folder).motifs
    word = read_table(folder / "motifs.tsv")[0]["consensus"]
    assert motif.consensus == word
    assert word.replace("U", "T") in {*MOTIFS, *map(mirror, MOTIFS)} - {word}
    assert word in out.decode()
    assert f"<code>{word}</code>" in (folder / "report.html").read_text()
    assert re.search(r"ALPHABET= ACGU\s+strands: \+\n", (folder / "motifs.meme").read_text())
    assert json.loads((folder / "result.json").read_text())["motifs"][0]["consensus"] == word
    sites = read_table(folder / "sites.tsv")
    assert {site["strand"] for site in sites} == {"+"}
    assert set("".join(site["site"] for site in sites)) == set("ACGU")
    assert command("scan", folder, files[0])[1] == (folder / "sites.tsv").read_bytes()


def test_rna_on_both_strands_is_warned_of():
    sets = ([own.replace("T", "U") for own in strings] for strings in planted_sets())
    found = mces.discover(*sets, known=False, max_motifs=1)
    assert "U" in found.motifs[0].consensus
    assert re.search("RNA.*both strands", found.warnings[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rna", "pattern"),
    [
        ("parclip_PUM2", True, "UGUA.AUA"),
        ("iclip_TDP43", True, "UGUGUG|GUGUGU"),
        ("htselex_bcd", False, "TAATCC|GGATTA"),
    ],
)
def test_real_clip_and_selex_sets_give_their_motifs(reference_data, name, rna, pattern):
    files = (reference_data / "other-assays" / name / f"{own}.fa.gz" for own in ("test", "control"))
    assert re.search(pattern, mces.discover(*files, rna=rna, known=False).motifs[0].consensus)
