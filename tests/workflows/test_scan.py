"""`mces scan`."""

import json
import math

import numpy as np
import pytest

from tests.support import twins
from tests.support.helpers import MOTIFS, mirror, planted_sets, run_command, write_fasta


def rows_of(output):
    return [line.split("\t") for line in output.decode().splitlines()[1:]]


@pytest.mark.parametrize("options", ["--runner inline", "--runner local --block-size 4k"])
def test_the_runs_own_input_gives_exactly_its_sites(
    command, planted_files, result, tmp_path, options
):
    result.save(tmp_path, report=False)
    found = command("scan", tmp_path / "result.json", planted_files[0], *options.split())
    assert found[:2] == (0, (tmp_path / "sites.tsv").read_bytes())


def test_a_result_brings_its_options_but_other_peaks_are_all_scanned(command, study, tmp_path):
    genome = tmp_path / "masked.fa"
    genome.write_text(study.genome.read_text().replace("AAAT", "aaat"))
    options = [
        "--size",
        "60",
        "--top-peaks",
        "70",
        "--mask-lower-case",
        "--strand",
        "forward",
        "--no-report",
    ]
    assert command("run", study.peaks, "--genome", genome, "-o", tmp_path / "out", *options)[0] == 0

    def scan(peaks, *more):
        return command("scan", tmp_path / "out", peaks, "--genome", genome, *more)[1]

    assert scan(study.peaks) == (tmp_path / "out/sites.tsv").read_bytes()
    assert scan(study.peaks, "--bed") == (tmp_path / "out/sites.bed").read_bytes() != b""
    (tmp_path / "other").write_text(study.peaks.read_text() + "\n")
    assert scan(tmp_path / "other") == scan(study.peaks, "--top-peaks", 999) != scan(study.peaks)
    assert {row[5] for row in rows_of(scan(study.peaks, "--strand", "both"))} == {"+", "-"}


def test_lower_case_is_masked_as_the_result_says(command, result, tmp_path):
    result.save(tmp_path / "out", report=False)
    stored = json.loads((tmp_path / "out/result.json").read_text())
    stored["parameters"]["mask_lower_case"] = True
    (tmp_path / "saved.json").write_bytes(json.dumps(stored).encode("utf-16"))
    files = tmp_path / "saved.json", write_fasta(tmp_path / "a.fa", [MOTIFS[0].lower(), MOTIFS[0]])
    assert [row[2] for row in rows_of(command("scan", *files)[1])] == ["2"]
    assert len(rows_of(command("scan", *files, "--no-mask-lower-case")[1])) == 2


@pytest.mark.parametrize("kind", ["meme", "jaspar", "homer"])
def test_any_motif_file_finds_the_planted_sites(command, result, tmp_path, kind):
    result.save(tmp_path / "out", report=False)
    path = write_fasta(tmp_path / "a.fa", [f"AAAAA{MOTIFS[0]}AAA", "A" * 30, mirror(MOTIFS[0])])
    rows = rows_of(command("scan", tmp_path / f"out/motifs.{kind}", path)[1])
    assert [row[1:5] for row in rows] == [["s1", "1", "5", "17"], ["s3", "3", "0", "12"]]
    assert {row[5] for row in rows} == {"+", "-"}


@pytest.mark.parametrize("width", [1, 7, 200])
def test_a_homer_file_is_scanned_with_its_own_threshold(command, tmp_path, width):
    matrix = np.random.default_rng(width).dirichlet([9] * 4, width).round(6)
    text = "\n".join("\t".join(map(str, row)) for row in matrix)
    (tmp_path / "m").write_text(f">N\t-a/b\t{0.1 - width / 25}\n{text}")
    strings = ["".join(planted_sets(40)[0]).replace("N", "A")]
    path = write_fasta(tmp_path / "a.fa", strings)
    rows = rows_of(command("scan", tmp_path / "m", path, "--strand", "forward")[1])
    weights = np.log(matrix / matrix.sum(1, keepdims=True) * 4).tolist()
    hits = twins.find_hits(strings, weights, 0.1 - width / 25, False)
    expected = {start: score / math.log(2) for _, start, _, score in hits}
    assert {int(row[3]): float(row[6]) for row in rows} == pytest.approx(expected, abs=1e-3)
    assert {row[0] for row in rows} == {"'-a/b"}


def test_the_pvalue_is_the_rate_of_sites_in_random_sequence(command, result, tmp_path):
    result.save(tmp_path / "out", report=False)
    letters = np.random.default_rng(1).choice(list("ACGT"), 300_000)
    files = tmp_path / "out/motifs.jaspar", write_fasta(tmp_path / "a.fa", ["".join(letters)])
    rows = rows_of(command("scan", *files, "--pvalue", 0.002, "--strand", "forward")[1])
    assert sum(row[0] == "motif_1" for row in rows) == pytest.approx(600, rel=0.15)
    assert command("scan", *files, "--pvalue", 2)[0] == 2
    status, out, error = command("scan", *files, "--bed")
    assert (status, out) == (1, b"")
    assert "--genome" in error


def test_it_reads_standard_input_and_prints_nothing_else(planted_files, result, tmp_path):
    result.save(tmp_path / "out", report=False)
    done = run_command(
        "scan", "out", "-", "--quiet", cwd=tmp_path, input=planted_files[0].read_text()
    )
    assert (done.stdout, done.stderr) == ((tmp_path / "out/sites.tsv").read_text(), "")
