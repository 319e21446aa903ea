"""`mces pms` and `mces stems`, as users meet them."""

import os
import random
import re
import signal
import subprocess
import sys

import pytest

import mces
from mces.dataset.simulation import Planting, planted_batches, planted_motif
from tests.support import exact_twins as twins
from tests.support.helpers import mirror, random_dna, read_table, run_command, write_fasta

HUNDRED = "".join(map(chr, range(33, 127))).replace(">", "") + "αβγδεζη"


def planted(length, mismatches, alphabet="dna", sequences=20, size=600, mutation=1):
    planting = Planting(
        sequences=sequences,
        sequence_length=size,
        motif_length=length,
        mismatches=mismatches,
        mutation=mutation,
        share=1,
        alphabet=alphabet,
    )
    (batch,) = planted_batches(planting)
    return batch.test, planted_motif(planting)


def patterns(matches):
    return [match.pattern for match in matches]


@pytest.fixture
def small(tmp_path):
    strings, motif = planted(6, 1, sequences=5, size=25)
    return write_fasta(tmp_path / "small.fa", strings), strings, motif


def test_the_table_is_that_of_brute_force(small, tmp_path):
    path, strings, _ = small
    done = run_command("pms", path, "-l", 6, "-d", 1, "--quorum", "60%", cwd=tmp_path)
    rows = [("motif", "score", "sequences"), *twins.motifs(strings, 6, 1, 3, "ACGT")]
    assert done.stdout == "".join("{}\t{}\t{}\n".format(*row) for row in rows)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("call", "algorithm"), [("pms", "ems-gt"), ("pms", "neighbours"), ("stems", "mss2")]
)
def test_any_runner_gives_the_same_rows(call, algorithm):
    strings, _ = planted(10, 2, sequences=6, size=50)
    options = {"algorithm": algorithm, "quorum": 3, "strand": "both"}
    inline = list(getattr(mces, call)(strings, 10, 2, runner="inline", **options))
    assert len(inline) > 100
    top = getattr(mces, call)(strings, 10, 2, runner="local", threads=1, top=90, **options)
    assert (list(top), len(top)) == (inline[:90], 90)


@pytest.mark.parametrize(
    ("length", "mismatches", "alphabet", "algorithm"),
    [
        (13, 4, "dna", "ems-gt"),
        (50, 14, "dna", "neighbours"),
        (9, 4, "protein", "neighbours"),
        (9, 2, "rna", None),
    ],
)
def test_auto_detects_the_alphabet_and_chooses_the_quick_algorithm(
    length, mismatches, alphabet, algorithm
):
    strings, motif = planted(length, mismatches, alphabet)
    matches = mces.pms([string.lower() for string in strings], length, mismatches)
    assert motif in patterns(matches)
    assert algorithm in (None, matches.algorithm)


def test_ems_gt_goes_beyond_length_17():
    strings, motif = planted(24, 2, size=100)
    assert patterns(mces.pms(strings, 24, 2, algorithm="ems-gt")) == [motif]


def test_a_hundred_symbols(tmp_path):
    arguments = "-l", 7, "-d", 2, f"--alphabet={HUNDRED}"
    run_command("simulate", "-t", 8, "-n", 100, "-q", 1, "-p", 1, *arguments, cwd=tmp_path)
    _, motif = planted(7, 2, HUNDRED)
    found = run_command("pms", "planted/test.fa", *arguments, cwd=tmp_path).stdout
    assert found.splitlines()[1].split("\t")[0] == motif
    stems = mces.stems(tmp_path / "planted/test.fa", 7, 2, alphabet=HUNDRED)
    assert any(re.fullmatch(stem, motif) for stem in patterns(stems))


def test_unknown_letters_match_nothing():
    assert patterns(mces.pms(["ACNT", "ACNT"], 4, 0)) == []
    assert patterns(mces.pms(["ACNT", "ACGT"], 4, 1)) == ["ACGT", "ACAT", "ACCT", "ACTT"]
    assert patterns(mces.pms(["MEXW", "MEXW"], 3, 0)) == []


def test_the_folder_has_sites_matrices_and_logos(small, tmp_path):
    path, strings, _ = small
    arguments = "stems", path, "-l", 6, "-d", 1, "--strand", "both", "--top", 2, "-o", "out"
    done = run_command(*arguments, cwd=tmp_path)
    assert (tmp_path / "out/motifs.tsv").read_text() == done.stdout
    sites = read_table(tmp_path / "out/sites.tsv")
    for row in read_table(tmp_path / "out/motifs.tsv"):
        assert len({s["record"] for s in sites if s["pattern"] == row["stem"]}) == int(
            row["sequences"]
        )
    for site in sites:
        letters = strings[int(site["record"]) - 1][int(site["start"]) : int(site["end"])]
        assert site["site"] == (letters if site["strand"] == "+" else mirror(letters))
    assert (tmp_path / "out/motifs.meme").read_text().count("\nMOTIF ") == 2
    assert (tmp_path / "out/logos/motif_2.svg").stat().st_size
    assert "--force" in run_command(*arguments, cwd=tmp_path).stderr


def test_saved_tables_hold_no_formula(tmp_path):
    mces.pms(["=+a", "=+a"], 2, 0, alphabet="=+a").save(tmp_path / "out", report=False)
    assert [row["motif"] for row in read_table(tmp_path / "out/motifs.tsv")] == ["'=+", "'+a"]


@pytest.mark.parametrize(
    ("strings", "length", "mismatches", "options", "message"),
    [
        (["ACGT"], 3, 3, {}, "mismatches=3 must be less than length=3"),
        (["ACGTA", "ACG"], 4, 1, {}, r"sequence 2 .* 3 letters.* quorum=1 or length=3"),
        (["ACGT"], 3, 1, {"quorum": 2}, "more than the 1 sequences"),
        (["ACGT"], 3, 1, {"quorum": 0.5}, "quorum must be"),
        (["MEEPW"], 3, 1, {"strand": "both"}, "needs DNA or RNA"),
        (["MEEPW"], 3, 1, {"alphabet": "dna"}, "not in the alphabet"),
        (["AC1T"], 3, 1, {}, "number 1: '1' is no letter"),
        (["ACGT"], 3, 1, {"alphabet": "AA"}, "alphabet must be"),
        ([], 3, 1, {}, "no sequences"),
        (
            planted(20, 1)[0],
            20,
            10,
            {},
            r"would print about .* rows; \(20, \d\) is feasible.*no_limit",
        ),
        (planted(40, 1)[0], 40, 19, {"top": 5}, r"would take about \S+ (days|years)"),
        ([random_dna(random.Random(1), 50)] * 9, 30, 9, {}, "would print about"),
    ],
)
def test_refusals(strings, length, mismatches, options, message):
    with pytest.raises(mces.McesError, match=message):
        mces.pms(strings, length, mismatches, **options)


@pytest.mark.parametrize("runner", ["inline", "local"])
def test_a_long_search_shows_progress_and_stops_on_ctrl_c(runner, tmp_path):
    path = write_fasta(tmp_path / "long.fa", planted(30, 13)[0])
    (tmp_path / "scratch").mkdir()
    command = [sys.executable, "-m", "mces", "pms", path, "-l", "30", "-d", "13", "--no-limit"]
    with subprocess.Popen(
        [*command, "--runner", runner],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as search:
        try:
            assert re.match(r"Searched \d+%, about .* left", search.stderr.readline())
            search.send_signal(signal.SIGINT)
            assert search.wait(60) == 130
        finally:
            search.kill()
    assert not list((tmp_path / "scratch").iterdir())


def solved_instance(folder, name):
    length, mismatches, quorum = map(int, re.findall(r"\d+", name))
    motifs = sorted((folder / "exact" / f"{name}.motifs").read_text().split())
    return (folder / "exact" / f"{name}.fa", length, mismatches), quorum, motifs


EASY = ["dna-l9-d2-q20", "dna-l20-d5-q20", "protein-l9-d2-q20", "protein-l13-d5-q20"]
HARD = ["dna-l11-d2-q10", "dna-l11-d3-q20", "dna-l13-d4-q20", "dna-l15-d5-q20"]
STEM_ALGORITHMS = ["stemfinder", "mss1", "mss2", "stemming"]


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [(name, "auto") for name in EASY + HARD]
    + [(name, algorithm) for name in EASY for algorithm in ["neighbours", *STEM_ALGORITHMS]]
    + [
        pytest.param(name, algorithm, marks=pytest.mark.slow)
        for name in HARD
        for algorithm in ["ems-gt", "neighbours", *STEM_ALGORITHMS]
    ],
)
def test_the_answers_of_qpms9(reference_data, name, algorithm):
    instance, quorum, motifs = solved_instance(reference_data, name)
    assert sorted(patterns(mces.pms(*instance, quorum=quorum, algorithm=algorithm))) == motifs


@pytest.mark.parametrize(
    ("name", "length", "mismatches", "quorum", "count", "known"),
    [
        ("crp0", 18, 7, None, 1, "TGTGA.{6}TCACA"),
        ("lipocalin", 15, 7, None, 341, "G.W[YH]"),
        ("lipocalin", 15, 7, None, 341, "TDY..Y"),
        ("LIG_EVH1_1", 5, 1, None, 41, "FPPPP"),
        ("LIG_WW_1", 4, 1, None, 21, "PP.Y"),
        ("LIG_PAM2_1", 13, 5, 13, 460, "LNPNA.EF.P"),
        pytest.param(
            "LIG_EABR_CEP55_1", 11, 5, None, 32_020_357, "QAVGPPSLSYM", marks=pytest.mark.slow
        ),
    ],
)
def test_known_motifs_in_real_sets(reference_data, name, length, mismatches, quorum, count, known):
    matches = mces.pms(reference_data / "classic" / f"{name}.fa", length, mismatches, quorum=quorum)
    assert len(matches) == count
    assert any(re.search(known, match.pattern) for match in matches)
