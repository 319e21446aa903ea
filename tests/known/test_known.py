"""Naming motifs after known ones."""

import csv
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mces
from mces.discovery.refining.similarity import cosine
from mces.io.motifs.reading import StoredMotif
from mces.known import jaspar, matching
from mces.known.matching import Library
from mces.output.report.page import report_page
from tests.support.helpers import MOTIFS, TABLES, contents, read_meme, read_table


def random_motifs(rng, count):
    matrices = (rng.dirichlet([0.3] * 4, rng.integers(6, 16)) for _ in range(count))
    return [StoredMotif(id=str(n), name=str(n), matrix=matrix) for n, matrix in enumerate(matrices)]


@given(st.integers(0, 10**6), st.integers(-1, 3), st.booleans())
def test_a_shifted_or_reversed_copy_is_found_and_aligned(seed, offset, is_reverse):
    rng = np.random.default_rng(seed)
    longer = rng.dirichlet([0.3] * 4, 24)
    matrix, aligned = longer[3:20], longer[3 + offset : 21]
    copy = StoredMotif(id="copy", name="", matrix=aligned[::-1, ::-1] if is_reverse else aligned)
    library = Library([*random_motifs(rng, 5), copy, *random_motifs(rng, 5)])
    best = library.matches(matrix, True)[0]
    assert (best.id, best.offset, best.strand) == ("copy", offset, "+-"[is_reverse])
    assert np.array(best.matrix) == pytest.approx(aligned, abs=1e-4)
    assert best.similarity == pytest.approx(cosine(matrix, aligned), abs=1e-3)
    assert best.evalue == pytest.approx(11 * best.pvalue, rel=0.02)
    assert any(match.id == "copy" for match in library.matches(matrix, False)) != is_reverse


def test_unrelated_motifs_reach_a_pvalue_no_more_often_than_it_says(monkeypatch):
    for name in ("MOST_MATCHES", "_MOST_TESTED"):
        monkeypatch.setattr(matching, name, 300)
    for name in ("LEAST_SIMILARITY", "FAIR_SIMILARITY"):
        monkeypatch.setattr(matching, name, -1)
    rng = np.random.default_rng(1)
    library = Library(random_motifs(rng, 300))
    found = sum(len(library.matches(motif.matrix, True)) for motif in random_motifs(rng, 20))
    assert 0.1 < found / (300 * 20 * matching.MOST_PVALUE) < 1.2


def test_jaspar_is_what_pyjaspar_gives():
    pyjaspar = pytest.importorskip("pyjaspar")
    ours = {motif.id: motif for motif in jaspar.load_jaspar().motifs}
    database = pyjaspar.jaspardb(release=f"JASPAR{jaspar.RELEASE}")
    for identifier in list(ours)[::300]:
        theirs = database.fetch_motif_by_id(identifier.split(".")[0])
        assert (theirs.matrix_id, theirs.name) == (identifier, ours[identifier].name)
        matrix = np.array([theirs.pwm[base] for base in "ACGT"]).T
        assert ours[identifier].matrix == pytest.approx(matrix, abs=1e-6)
    database.conn.close()


def test_without_the_extra_motifs_have_no_names(planted_files, result, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyjaspar", None)
    monkeypatch.setattr("mces.known.library.load_jaspar", jaspar.load_jaspar.__wrapped__)
    found = mces.discover(*planted_files)
    assert found == result
    assert found.known is None
    assert "<code>jaspar</code> extra" in report_page(found, []).decode()


def test_a_known_file_names_motifs_and_changes_none(command, planted_files, tmp_path):
    rows = ("\t".join(str(int(base == own)) for own in "ACGT") for base in MOTIFS[0])
    (tmp_path / "known").write_text(">x\t=cmd()/../a\t5\n" + "\n".join(rows))
    for name, known in (("named", ["--known", tmp_path / "known"]), ("plain", [])):
        _, out, _ = command("run", *planted_files, "-o", tmp_path / name, "--no-report", *known)
        assert (b"like =cmd()" in out) == bool(known)
    named, plain = contents(tmp_path / "named"), contents(tmp_path / "plain")
    assert named.keys() - plain.keys() == {"matches.tsv"}
    assert all(named[name] == plain[name] for name in TABLES)
    (row,) = read_table(tmp_path / "named/matches.tsv")
    assert (row["known_id"], row["known_name"]) == ("'=cmd()/../a", "'=cmd()")
    assert float(row["similarity"]) > 0.95
    assert float(row["pvalue"]) < 1e-5
    assert mces.Result.load(tmp_path / "named").motifs[0].matches[0].id == "=cmd()/../a"


@pytest.mark.slow
def test_in_real_sets_the_best_match_is_of_the_factors_family(reference_data):
    known = {motif.id.split(".")[0]: motif for motif in jaspar.load_jaspar().motifs}

    def family(motif):  # JASPAR splits the plants' bZIP family into groups
        return "bZIP" if motif.family.startswith("Group ") else motif.family

    named, misnamed = set(), {}
    with (reference_data / "chipseq/sets.tsv").open() as file:
        sets = list(csv.DictReader(file, delimiter="\t"))
    for row in sets:
        folder = reference_data / "chipseq" / row["name"]
        control = next(folder.glob("control.fa.gz"), None)
        truths = read_meme(folder / "known.meme")[1]
        listed = known.keys() & {identifier.split(".")[0] for identifier in truths}
        if not listed:  # the factor has only one of JASPAR's unvalidated matrices
            continue
        families = {family(known[identifier]) for identifier in listed}
        for motif in mces.discover(folder / "test.fa.gz", control, max_motifs=5).motifs:
            if max(cosine(np.array(motif.matrix), truth) for truth in truths.values()) >= 0.75:
                best = motif.matches[0]
                if family(best) in families:
                    named.add(row["name"])
                else:
                    misnamed[row["name"]] = best.name, best.family, families
                break
    # Some families share a motif: BATF's is that of Fos, and ZBTB11's is an ETS site.
    assert len(named) >= 0.8 * len(sets), misnamed
