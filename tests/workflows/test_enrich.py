"""`mces enrich`, and the same table in a run."""

import json
import pickle
import random

import numpy as np
import pytest

import mces
from mces.dataset import intake
from mces.dataset.regions import assemblies
from mces.known import jaspar
from tests.support.helpers import ROOT, mirror, random_dna, read_table, write_fasta

needs_jaspar = pytest.mark.skipif(not jaspar.load_jaspar(), reason="needs the jaspar extra")
STRONG, SECOND = "TGCTGAGTCATCCTAG", "CACGTGACC"
WORDS = {
    "strong": STRONG,
    "alike": mirror(STRONG[1:-2]),
    "part": STRONG[9:],  # too short to be grouped with it
    "second": SECOND,
    "absent": "GGATTAAC",
    '=<b>"odd': "TTTCGCGAAT",
}


def matrix_of(word):
    return np.eye(4)[["ACGT".index(letter) for letter in word]] * 0.92 + 0.02


def peaks(seed, count, sites=(), length=100, letters="ACGT"):
    """`sites` are words, their fractions and the range of their starts."""
    rng, strings = random.Random(seed), []
    for _ in range(count):
        string = random_dna(rng, length, letters)
        for word, fraction, starts in sites:
            if rng.random() < fraction:
                start, site = rng.randint(*starts), rng.choice([word, mirror(word)])
                string = string[:start] + site + string[start + len(site) :]
        strings.append(string)
    return strings


TEST = peaks(1, 400, [(SECOND, 0.25, (0, 91)), (STRONG, 0.5, (38, 46))])
CONTROL = peaks(2, 500)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "library.meme"
    blocks = [
        f"MOTIF {name} {name.upper()}\nletter-probability matrix:\n"
        + "".join(" ".join(map(str, row)) + "\n" for row in matrix_of(word))
        for name, word in WORDS.items()
    ]
    path.write_text("MEME version 4\n\n" + "\n".join(blocks))
    return path


@pytest.fixture(scope="module")
def found(library):
    return mces.enrich(TEST, CONTROL, known=library, threads=1)


def rows_of(enrichment):
    return {motif.known_id: motif for motif in enrichment.motifs}


def enriched(*sets, **options):
    return {m.known_id for m in mces.enrich(*sets, threads=1, **options).motifs if m.is_significant}


def holders(strings, word, background, threshold):
    weights = np.rint(256 * np.log2(0.99 * matrix_of(word) / background + 0.01)) / 256
    count = 0
    for string in strings:
        codes = np.array(["ACGTN".index(letter) for letter in string + "N" + mirror(string)])
        padded = np.column_stack([weights, np.full(len(word), -1e4)])
        windows = np.lib.stride_tricks.sliding_window_view(codes, len(word))
        count += padded[np.arange(len(word)), windows].sum(1).max() >= threshold
    return count


def test_motifs_are_ranked_grouped_and_marked(found):
    rows = rows_of(found)
    assert rows.keys() == WORDS.keys()
    pvalues = [motif.log10_pvalue for motif in found.motifs]
    assert pvalues == sorted(pvalues)
    best = found.motifs[0].known_id
    assert rows["strong"].group == rows["alike"].group == best
    assert {name for name in rows if rows[name].is_significant} == {*list(WORDS)[:4]}
    assert {name: row.rides_on for name, row in rows.items() if row.rides_on} == {"part": best}
    assert rows["strong"].log10_centrality_pvalue < -50
    assert rows["strong"].central_window <= 11
    assert rows["second"].centrality_pvalue > 0.01
    second = rows["second"]
    assert second.enrichment == pytest.approx(second.test_share / second.control_share, rel=0.3)
    assert 1 < second.enrichment_low < second.enrichment < second.enrichment_high


@pytest.mark.parametrize(("alone", "whole"), [(0.15, 0.3), (0.7, 0.2)])
def test_a_half_with_sites_of_its_own_and_its_whole_both_stand(library, alone, whole):
    test = peaks(3, 400, [(WORDS["part"], alone, (0, 25)), (STRONG, whole, (38, 46))])
    motifs = mces.enrich(test, CONTROL, known=library).motifs
    standing = {m.known_id for m in motifs if m.is_significant and not m.rides_on}
    assert standing == {"strong", "alike", "part"}


@pytest.mark.parametrize("capacity", [8_000_000, 20_000])
def test_counts_are_of_every_sequence_however_many_are_sampled(library, monkeypatch, capacity):
    monkeypatch.setattr(intake.Survey.__init__, "__defaults__", (capacity,))
    test = [*TEST, *TEST[:30], mirror(TEST[0]), TEST[1][5:] + "NNACG", "N" * 40]
    control = peaks(2, 200, length=230)
    result = mces.enrich(test, control, known=library, threads=1)
    assert (result.inputs["test"]["sampled"] < 400) == (capacity == 20_000)
    for motif in result.motifs:
        word = WORDS[motif.known_id]
        counts = [holders(s, word, result.background, motif.threshold) for s in (test, control)]
        assert [motif.test_sequences, motif.control_sequences] == counts
        assert motif.test_share == pytest.approx(counts[0] / len(test), abs=1e-6)


@pytest.mark.parametrize("control", [CONTROL, None])
def test_runner_blocks_threads_and_order_change_nothing(library, control):
    test = TEST + TEST[:50]
    one = mces.enrich(test, control, known=library, threads=1)
    other = mces.enrich(
        test[::-1], control, known=library, runner="local", threads=2, block_size="17k"
    )
    assert one.motifs == other.motifs


def test_duplicates_are_no_evidence(library):
    test = peaks(4, 300) + peaks(5, 2, [(SECOND, 1, (40, 50))]) * 100
    row = rows_of(mces.enrich(test, CONTROL, known=library))["second"]
    assert row.test_sequences >= 200
    assert not row.is_significant
    assert row.enrichment_low < 1


@pytest.mark.parametrize(("own", "other"), [(300, 100), (100, 300), (100, 103)])
def test_length_neither_makes_nor_hides_a_motif(library, own, other):
    test = peaks(6, 300, [(SECOND, 0.3, (0, own - 9))], own)
    assert enriched(test, peaks(7, 300, length=other), known=library) == {"second"}


def test_a_control_of_quite_other_composition_neither_makes_nor_hides_one(library):
    shared = (STRONG, 0.3, (60, 80))
    test = peaks(8, 400, [(SECOND, 0.3, (0, 50)), shared], letters="ACCGGT")
    result = mces.enrich(test, peaks(9, 400, [shared], letters="AACGTT"), known=library)
    assert [motif.known_id for motif in result.motifs if motif.is_significant] == ["second"]
    assert "against shuffles" in result.warnings[-1]


def test_one_strand_tells_a_motif_from_its_reverse_complement():
    word = "TGTAAATA"
    test = [string[:40] + word + string[48:] for string in peaks(10, 60)]
    words = f"{word},{mirror(word)}"
    assert enriched(test, known=words, strand="forward") == {word}
    assert len(enriched(test, known=words)) == 2


def test_the_command_writes_what_python_gives(command, found, library, tmp_path):
    files = write_fasta(tmp_path / "a.fa", TEST), write_fasta(tmp_path / "b.fa", CONTROL)
    out = tmp_path / "out"
    status, printed, _ = command("enrich", *files, "--known", library, "-o", out)
    assert status == 0
    assert b"SECOND" in printed
    assert b"PART" not in printed
    loaded = mces.Enrichment.load(out)
    assert loaded.motifs == found.motifs
    assert pickle.loads(pickle.dumps(loaded)) == loaded
    table, frame = read_table(out / "enriched.tsv"), found.to_frame()
    assert list(table[0]) == list(frame.columns)
    assert [float(row["qvalue"]) for row in table] == frame["qvalue"].tolist()
    assert "'=<b>\"odd" in [row["known_id"] for row in table]
    page = (out / "report.html").read_text()
    assert page.count('<details class="group"') == 3
    assert "rides on" in page
    assert "mces enrich" in page
    loaded.save(tmp_path / "again")
    assert (tmp_path / "again" / "report.html").read_text() == page
    assert "--force" in command("enrich", *files, "--known", library, "-o", out)[2]
    assert (
        command("enrich", *files, "--known", library, "-o", out, "--force", "--no-report")[0] == 0
    )
    assert sorted(path.name for path in out.iterdir()) == ["enriched.tsv", "enrichment.json"]


def test_names_stay_text_on_the_page_and_in_a_notebook(library, tmp_path):
    result = mces.enrich(peaks(11, 80, [("TTTCGCGAAT", 0.8, (0, 90))]), known=library)
    result.save(tmp_path / "out")
    for page in (result._repr_html_(), (tmp_path / "out" / "report.html").read_text()):
        assert "=&lt;B&gt;&#34;ODD" in page
        assert "<B>" not in page


def test_nothing_enriched_is_no_error(command, library, tmp_path):
    file = write_fasta(tmp_path / "a.fa", CONTROL)
    status, printed, _ = command("enrich", file, "--known", library, "-o", tmp_path / "out")
    assert (status, printed.splitlines()[0]) == (0, b"No known motif is enriched.")
    assert "No known motif is enriched" in (tmp_path / "out" / "report.html").read_text()


def test_sequences_shorter_than_the_motifs_have_no_sites(library):
    result = mces.enrich(peaks(12, 60, length=6), peaks(13, 60, length=6), known=library)
    assert {(m.test_sequences, m.qvalue, m.central_window) for m in result.motifs} == {(0, 1, None)}


def test_bad_input_gets_a_clear_error(command, library, tmp_path):
    with pytest.raises(mces.InputError, match="test strings: 10 sequences are too few"):
        mces.enrich(TEST[:10], CONTROL, known=library)
    with pytest.raises(mces.InputError, match="control strings: 1 distinct sequence is too few"):
        mces.enrich(TEST, CONTROL[:1] * 50, known=library)
    (tmp_path / "empty.meme").write_text("MEME version 4\n")
    with pytest.raises(mces.InputError, match=r"empty\.meme: there are no motifs"):
        mces.enrich(TEST, known=tmp_path / "empty.meme")
    with pytest.raises(mces.InputError, match="so taxon cannot choose"):
        mces.enrich(TEST, known=library, taxon="plants")


def test_a_damaged_or_later_folder_is_refused(found, tmp_path):
    out = tmp_path / "out"
    found.save(out, report=False)
    table = out / "enriched.tsv"
    table.write_text("".join(table.read_text().splitlines(True)[:-1]))
    with pytest.raises(mces.InputError, match=r"enriched\.tsv: it is damaged: it has 5 of 6 rows"):
        mces.Enrichment.load(out)
    stored = json.loads((out / "enrichment.json").read_text())
    (out / "enrichment.json").write_text(json.dumps(stored | {"format_version": 2}))
    with pytest.raises(mces.InputError, match="upgrade mces"):
        mces.Enrichment.load(out)


def test_a_run_has_the_same_table_and_links_its_motifs(command, found, library, tmp_path):
    files = write_fasta(tmp_path / "a.fa", TEST), write_fasta(tmp_path / "b.fa", CONTROL)
    run = "run", *files, "--known", library, "--max-motifs", 1, "--threads", 1, "-o"
    assert command(*run, tmp_path / "out")[0] == 0
    result = mces.Result.load(tmp_path / "out")
    assert result.enrichment.motifs == found.motifs
    assert read_table(tmp_path / "out" / "matches.tsv")[0]["group"] == found.motifs[0].group
    page = (tmp_path / "out" / "report.html").read_text()
    assert 'its group is <a href="#group_1">' in page
    assert 'id="group_1"' in page
    assert command(*run, tmp_path / "bare", "--no-report")[0] == 0
    assert not (tmp_path / "bare" / "enriched.tsv").exists()
    assert mces.Result.load(tmp_path / "bare").motifs == result.motifs


def test_a_run_that_finds_nothing_still_tests_the_library(library):
    result = mces.discover(CONTROL[:40], known=library, threads=1)
    assert (result.motifs, len(result.enrichment.motifs)) == ((), len(WORDS))


@needs_jaspar
def test_the_genomes_taxon_is_the_default_and_the_report_says_so(study, monkeypatch, tmp_path):
    monkeypatch.setattr(assemblies, "_ASSEMBLIES", "tiny1 nematodes 1:150000")
    result = mces.discover(study.peaks, genome=study.genome, max_motifs=1, threads=1)
    assert {motif.taxon for motif in result.enrichment.motifs} == {"nematodes"}
    assert {match.taxon for motif in result.motifs for match in motif.matches} <= {"nematodes"}
    chosen = mces.enrich(study.peaks, genome=study.genome, taxon="fungi")
    assert {motif.taxon for motif in chosen.motifs} == {"fungi"}
    result.enrichment.save(tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text()
    assert "limited to nematodes because the genome is tiny1" in page


@needs_jaspar
def test_real_peaks_put_the_factor_first(reference_data):
    result = mces.enrich(reference_data / "chipseq/k562_NFE2_Sydh/test.fa.gz", taxon="vertebrates")
    alone = [m for m in result.motifs if m.known_id == m.group and not m.rides_on]
    assert "NFE2" in alone[0].known_name.upper()
    assert alone[1].family == "bHLH-ZIP"  # USF, its partner in these cells
    assert sum(m.group == alone[0].group for m in result.motifs) > 25


def test_a_folder_of_format_version_1_opens():
    loaded = mces.Enrichment.load(ROOT / "tests/data/enrichment-1")
    assert [motif.is_significant for motif in loaded.motifs] == [True, False]
    assert "<svg role" in loaded._repr_html_()
