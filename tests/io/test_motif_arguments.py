"""Whatever gives motifs: weights, files of many records, folders, results and typed words."""

import gzip
import re

import numpy as np
import pytest
from Bio import motifs as bio_motifs

import mces
from mces.io.motifs.loading import load_motifs
from tests.io.test_motif_files import CISBP, COUNTS, ENCODE, HOMER, JASPAR, MEME, TRANSFAC

MATRIX = np.random.default_rng(1).dirichlet([0.5] * 4, 12) * 0.96 + 0.01


def load(folder, text):
    (folder / "file").write_text(text)
    return load_motifs(folder / "file", "MOTIFS").motifs


def as_text(table, decimals=3):
    return ">M\n" + "".join(" ".join(f"{v:.{decimals}f}" for v in row) + "\n" for row in table)


@pytest.mark.parametrize("background", [0.25, 1, np.array([0.3, 0.2, 0.2, 0.3])], ids=str)
@pytest.mark.parametrize(("base", "decimals"), [(np.e, 3), (2, 2), (10, 3), (2**0.01, 0)])
@pytest.mark.parametrize("by_base", [False, True])
def test_weights_are_turned_back_into_probabilities(tmp_path, background, base, decimals, by_base):
    weights = np.log(MATRIX / background) / np.log(base)
    (motif,) = load(tmp_path, as_text(weights.T if by_base else weights, decimals))
    assert motif.matrix == pytest.approx(MATRIX, abs=0.01)


@pytest.mark.parametrize("values", [MATRIX[:4], MATRIX[:4] * 500, np.log(MATRIX[:4] * 4)])
@pytest.mark.parametrize("by_base", [False, True])
def test_the_sums_tell_which_way_a_square_matrix_lies(tmp_path, values, by_base):
    (motif,) = load(tmp_path, as_text(values.T if by_base else values))
    assert motif.matrix == pytest.approx(MATRIX[:4], abs=0.01)


def test_encodes_letters_are_not_taken_for_the_rows_of_bases(tmp_path):
    text = ">X_disc1\nG .1 0 .9 0\nA .7 .1 .1 .1\nT 0 0 0 1\nC 0 .6 .4 0\n"
    assert load(tmp_path, text)[0].matrix[0] == pytest.approx([0.1, 0, 0.9, 0])


def test_counts_rest_on_as_many_sites_in_every_format(tmp_path):
    texts = JASPAR, TRANSFAC, as_text(COUNTS)
    assert [load(tmp_path, text)[0].sites for text in texts] == [10] * 3


def test_the_transfac_that_biopython_writes_is_read(tmp_path):
    written = [bio_motifs.create(sites) for sites in (["ACGTA", "ACGTT"], ["GGA", "GCA", "GCT"])]
    for motif, other in zip(
        load(tmp_path, bio_motifs.write(written, "transfac")), written, strict=True
    ):
        assert np.allclose(motif.matrix.T, [other.pwm[base] for base in "ACGT"])


def test_cisbps_list_keeps_each_factor_with_its_matrix(tmp_path, caplog):
    tags = "TF\tT{0}\nTF Name\tF{0}\nGene\tG\nMotif\tM{0}\nFamily\tbZIP\nSpecies\tMus\n".format
    motifs = load(tmp_path, f"{tags(1)}{CISBP}\n\n{tags(2)}Pos\tA\tC\tG\tT\n\n{tags(3)}{CISBP}")
    assert [(m.id, m.name, m.family) for m in motifs] == [
        ("M1", "F1", "bZIP"),
        ("M3", "F3", "bZIP"),
    ]
    assert "1 of its motifs have no matrix" in caplog.text


def test_rna_motifs_in_meme_text_are_for_one_strand(tmp_path):
    text = "MEME version 4\nALPHABET= ACGU\nMOTIF a\nletter-probability matrix:\n0 0 0 1\n"
    for alphabet in ("ACGU", "ACGT"):
        (tmp_path / "m").write_text(text.replace("ACGU", alphabet))
        assert load_motifs(tmp_path / "m", "MOTIFS").both_strands == (alphabet == "ACGT")


def test_a_folder_is_a_library_of_any_formats(tmp_path, caplog):
    texts = {"m1.meme": MEME, "m2.txt": CISBP, "m3.motif": HOMER, "m10.txt": ENCODE}
    texts |= {"m11.1.pfm": "8 0 2\n0 10 2\n1 0 2\n1 0 4", "README": "Ours.\n", ".hidden": JASPAR}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "m12.gz").write_bytes(gzip.compress(TRANSFAC.encode()))
    (tmp_path / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    (tmp_path / "page.html").write_text("<html>")
    motifs = load_motifs(tmp_path, "--known").motifs
    ids = ["M1", "m2", "Oct(POU)/a study/Homer", "POU5F1_known2", "m11.1", "M1_6"]
    assert [motif.id for motif in motifs] == ids
    assert all(np.allclose(motif.matrix, COUNTS / 10) for motif in motifs)
    assert "3 of its files hold no motifs, such as 'README'" in caplog.text


def test_a_damaged_file_in_a_folder_is_an_error_and_so_is_an_empty_folder(tmp_path):
    with pytest.raises(mces.InputError, match="no motifs in it"):
        load_motifs(tmp_path, "--known")
    (tmp_path / "a").write_text(JASPAR)
    (tmp_path / "b").write_text(JASPAR[:-13])
    with pytest.raises(mces.InputError, match=r"/b, line 1: .*cut off"):
        load_motifs(tmp_path, "--known")


@pytest.mark.parametrize("given", [".", "pwms"])
def test_cisbps_download_is_named_from_its_table(tmp_path, given):
    (tmp_path / "pwms").mkdir()
    (tmp_path / "pwms/M1_2.00.txt").write_text(CISBP)
    (tmp_path / "pwms/M2_2.00.txt").write_text("Pos\tA\tC\tG\tT\n")
    (tmp_path / "TF_Information.txt").write_text(
        "TF_ID\tMotif_ID\tTF_Name\tTF_Status\tFamily_Name\n"
        "T1\tM1_2.00\tAlike\tI\tPOU\nT2\tM1_2.00\tMeasured\tD\tPOU\n"
    )
    (motif,) = load_motifs(tmp_path / given, "--known").motifs
    assert (motif.id, motif.name, motif.family) == ("M1_2.00", "Measured", "POU")


def test_a_result_gives_its_motifs_once(result, tmp_path):
    result.save(tmp_path, report=False)
    for given in (tmp_path, tmp_path / "result.json"):
        found = load_motifs(given, "--known")
        assert [m.matrix.tolist() for m in found.motifs] == [
            list(map(list, m.matrix)) for m in result.motifs
        ]


@pytest.mark.parametrize("word", ["CANNTG", "ugasuca", "RRRCWWGYYYRRRCWWGYYY"])
def test_a_word_matches_what_its_letters_allow(word):
    sets = {"N": "ACGT", "S": "CG", "R": "AG", "W": "AT", "Y": "CT", "U": "T"}
    choices = [sets.get(letter, letter) for letter in word.upper()]
    (motif,) = load_motifs(word, "MOTIFS").motifs
    weights, rng = np.log(np.maximum(motif.matrix, 0.001) / 0.25), np.random.default_rng(0)
    for _ in range(200):
        site = [rng.choice(list(allowed)) for allowed in choices]
        site[rng.integers(len(site))] = rng.choice(list("ACGT"))
        score = sum(row["ACGT".index(base)] for row, base in zip(weights, site, strict=True))
        is_match = re.fullmatch("".join(f"[{allowed}]" for allowed in choices), "".join(site))
        assert (score >= motif.homer_threshold) == bool(is_match)


def test_a_file_goes_before_a_word_and_a_mistyped_name_is_no_word(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "GATA").write_text(JASPAR)
    assert load_motifs("GATA", "MOTIFS").motifs[0].id == "M1"
    for name in ("data", "db", "jaspar", "GATAX"):
        with pytest.raises(mces.InputError, match=f"{name}: No such file.*no IUPAC word"):
            load_motifs(name, "MOTIFS")
