"""`mces simulate` plants what its truth says."""

import json

import pytest

import mces
from mces.dataset import simulation
from mces.dataset.simulation import Planting, planted_batches, planted_motif
from tests.support.helpers import ROOT, contents, mirror, read_table, run_command


def read_records(path):
    lines = path.read_text().splitlines()
    return {name[1:]: letters for name, letters in zip(lines[::2], lines[1::2], strict=True)}


@pytest.mark.parametrize(
    ("alphabet", "letters"), [("dna", "ACGT"), ("protein", "ACDEFGHIKLMNPQRSTVWY"), ("01", "01")]
)
def test_the_truth_describes_the_sets(tmp_path, alphabet, letters):
    options = f"-t 1000 -n 30 -l 11 -d 3 -p 0.8 -q 0.6 --alphabet {alphabet}"
    assert run_command("simulate", *options.split(), cwd=tmp_path).returncode == 0
    folder = tmp_path / "planted"
    motif = json.loads((folder / "truth.json").read_text())["motif"]
    test, control = read_records(folder / "test.fa"), read_records(folder / "control.fa")
    for records in (test, control):
        assert list(map(len, records.values())) == [30] * 1000
        assert set("".join(records.values())) == set(letters)
    truth = read_table(folder / "truth.tsv")
    assert len(truth) == len({row["sequence"] for row in truth}) == 600
    assert all(test[r["sequence"]][int(r["start"]) : int(r["end"])] == r["site"] for r in truth)
    assert {int(row["start"]) for row in truth} == set(range(20))
    distances = [sum(a != b for a, b in zip(motif, row["site"], strict=True)) for row in truth]
    assert max(distances) == 3
    assert sum(distances) / 600 == pytest.approx(3 * 0.8, abs=0.1)


def test_the_seed_decides_the_sets(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run_command("simulate", "-t", 20, "--seed", seed, "-o", name, cwd=tmp_path)
    first, same, other = (contents(tmp_path / name) for name in "abc")
    assert first == same
    assert first["test.fa"] != other["test.fa"]


def test_the_share_holds_across_batches(monkeypatch):
    monkeypatch.setattr(simulation, "_BATCH_LETTERS", 600)
    batches = list(planted_batches(Planting(sequences=100, share=0.5)))
    assert sum(len(batch.test) for batch in batches) == 100
    assert sum(len(batch.holders) for batch in batches) == 50


@pytest.mark.parametrize(
    "options", ["--motif-length 201", "--mismatches 15", "--share 2", "--alphabet AA"]
)
def test_an_impossible_planting_is_named(tmp_path, options):
    done = run_command("simulate", *options.split(), cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith(f"mces: error: {options.split()[0]} must be")
    assert not list(tmp_path.iterdir())


def test_the_example_gives_its_planted_motif():
    folder = ROOT / "data/example"
    motif = json.loads((folder / "truth.json").read_text())["motif"]
    result = mces.discover(folder / "test.fa", folder / "control.fa")
    assert result.motifs[0].consensus in (motif, mirror(motif))


@pytest.mark.parametrize("as_published", [False, True])
def test_a_set_of_table_iii_gives_its_planted_motif(as_published):
    planting = Planting(motif_length=9, mismatches=2, mutation=0.5)
    (batch,) = planted_batches(planting)
    options = {"length": 9, "max_motifs": 1, "as_published": as_published}
    found = mces.discover(batch.test, batch.control, **options).motifs[0].consensus
    assert planted_motif(planting) in (found, mirror(found))
