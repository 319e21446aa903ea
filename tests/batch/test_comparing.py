"""`mces batch --compare` keeps the comparison that `mces compare` would make."""

import functools
import json
import random

import pytest

import mces
from mces.batch import comparing
from tests.support.batch_helpers import NOTHING, PROTEINS, stamps, touch
from tests.support.compare_helpers import LIBRARY, PLANTED, with_sites


@pytest.fixture
def run(batch, result):
    """The inputs' own motifs are beside the point, so only a bad file is really searched."""
    real = batch.discover
    batch.discover = lambda test, *_, **__: result if test.stem in PLANTED else real(test)
    return functools.partial(batch.run, "--compare", "--known", LIBRARY)


def add(batch, name, count=40):
    return batch.add(f"{name}.fa", with_sites(random.Random(name), PLANTED[name], count))


def scanned(batch, tmp_path, known=LIBRARY):
    """How many sequences were, once it is clear that the table is right."""
    files = sorted(path for path in batch.inbox.iterdir() if path.stem in PLANTED)
    mces.compare(files, known=known).save(tmp_path / "direct", force=True, report=False)
    table = (batch.results / "compare/compare.tsv").read_bytes()
    assert table == (tmp_path / "direct/compare.tsv").read_bytes()
    return json.loads((batch.results / "compare/compare.json").read_text())["run"]["scanned"]


def test_only_what_is_new_is_scanned(batch, run, tmp_path):
    add(batch, "Mono")
    assert run().status == 0 and not (batch.results / "compare").exists()
    add(batch, "NK"), batch.add("NK.control.fa"), batch.add("bad.fa", PROTEINS)
    assert "2 samples; 80 of their 80 sequences were new" in run().out
    assert scanned(batch, tmp_path) == 80
    ery = add(batch, "Ery", 50)
    assert run().worked_on == ["Ery.fa"]
    assert scanned(batch, tmp_path) == 50
    before = stamps(batch.results / "compare")
    touch(ery)
    assert run() == run("--threads", 3) == NOTHING
    assert stamps(batch.results / "compare") == before
    (batch.inbox / "Mono.fa").unlink()
    assert run().worked_on == []
    assert scanned(batch, tmp_path) == 0
    ery.unlink()
    assert "needs two finished inputs. compare/ holds an earlier one" in run().out
    assert run() == NOTHING


def test_scores_of_other_motifs_or_damaged_ones_are_not_used(batch, run, tmp_path):
    add(batch, "Mono"), add(batch, "NK")
    run()
    other = LIBRARY.replace("CCATGACG", "CCATGACC")
    run("--known", other)
    assert scanned(batch, tmp_path, other) == 80
    cache = batch.results / ".mces-batch/scores"
    content = bytearray(cache.read_bytes())
    content[700] ^= 1
    cache.write_bytes(content)
    add(batch, "Ery")
    run("--known", other)
    assert scanned(batch, tmp_path, other) == 120


@pytest.mark.parametrize(("kind", "again"), [(mces.JobError, True), (mces.InputError, False)])
def test_a_failed_comparison_is_told_and_tried_again_if_that_can_help(
    batch, run, monkeypatch, kind, again
):
    def fail(*_):
        raise kind("no luck")

    add(batch, "Mono"), add(batch, "NK")
    with monkeypatch.context() as patch:
        patch.setattr(comparing, "_compare", fail)
        done = run()
    assert (done.status, done.err) == (1, "mces: error: the comparison failed: no luck\n")
    assert batch.column("state") == {"Mono.fa": "done", "NK.fa": "done"}
    assert ("2 samples" in run().out) == again


def test_a_sample_that_is_being_replaced_is_waited_for(batch, run):
    add(batch, "Mono"), add(batch, "NK"), add(batch, "Ery")
    run()
    before = stamps(batch.results / "compare")
    add(batch, "Ery", 60)
    assert run("--settle", 3600) == NOTHING
    assert stamps(batch.results / "compare") == before


def test_the_users_own_folder_is_kept_and_the_index_leads_to_the_comparison(batch, run):
    add(batch, "Mono"), add(batch, "NK")
    (batch.results / "compare").mkdir(parents=True)
    (batch.results / "index.html").write_text('<meta name="generator" content="mces">')
    notes = batch.results / "compare/notes.txt"
    notes.write_text("mine")
    assert "notes.txt" in run().err and notes.read_text() == "mine"
    assert "There is no current comparison" in (batch.results / "index.html").read_text()
    notes.unlink()
    assert run().status == 0
    assert 'href="./compare/compare.tsv"' in (batch.results / "index.html").read_text()
