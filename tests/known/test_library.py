"""Choosing a library, telling an assembly, and grouping similar motifs."""

import numpy as np
import pytest

from mces.dataset.regions.assemblies import Assembly, identify_assembly
from mces.errors import McesError
from mces.known import jaspar
from mces.known.grouping import Shapes, group_similar
from mces.known.library import open_library, require_library

needs_jaspar = pytest.mark.skipif(not jaspar.load_jaspar(), reason="needs the jaspar extra")
MOUSE = Assembly("mm10", "vertebrates")


def cosine(first, second, both_strands):
    first, second = first - 0.25, second - 0.25
    products = [
        sum(first[i] @ own[i - shift] for i in range(len(first)) if 0 <= i - shift < len(own))
        for own in [second, second[::-1, ::-1]][: 1 + both_strands]
        for shift in range(1 - len(second), len(first))
    ]
    return max(*products, 0) / np.linalg.norm(first) / np.linalg.norm(second)


def jaspar_file(path, *ids):
    path.write_text("".join(f">{i} x\nA [9 0 0]\nC [0 9 0]\nG [0 0 9]\nT [0 0 0]\n" for i in ids))
    return path


@pytest.mark.parametrize("both_strands", [True, False])
def test_similarities_are_those_of_brute_force(both_strands):
    rng = np.random.default_rng(1)
    matrices = [rng.dirichlet([0.3] * 4, width) for width in (*rng.integers(3, 40, 25), 200)]
    shapes = Shapes(matrices, both_strands)
    for matrix in matrices[:3]:
        expected = [cosine(matrix, other, both_strands) for other in matrices]
        assert shapes.similarities(matrix) == pytest.approx(expected, abs=0.01)


@needs_jaspar
def test_the_ap1_family_is_one_group_apart_from_others():
    motifs = {m.name: m.matrix for m in require_library(None, "vertebrates").motifs[::-1]}
    names = ["FOS", "CTCF", "FOSL2", "BATF", "GATA1", "BACH1", "GATA2"]
    assert group_similar([motifs[name] for name in names], True).tolist() == [0, 1, 0, 0, 4, 0, 4]


@needs_jaspar
def test_a_taxon_limits_the_library_and_goes_before_the_assembly():
    whole = open_library(None)
    for_mouse = whole.for_assembly(MOUSE)
    assert {motif.taxon for motif in for_mouse.motifs} == {"vertebrates"}
    assert (for_mouse.taxon, for_mouse.assembly) == ("vertebrates", "mm10")
    assert {m.taxon for m in open_library(None, "Fungi").for_assembly(MOUSE).motifs} == {"fungi"}
    assert len(open_library(None, "all").for_assembly(MOUSE).motifs) == len(whole.motifs)
    with pytest.raises(McesError, match=r"one of vertebrates, plants, .* not 'mice'"):
        open_library(None, "mice")


@needs_jaspar
def test_a_file_gets_its_taxa_from_jaspar_ids(tmp_path):
    file = jaspar_file(tmp_path / "some.jaspar", "MA0001.1", "MA0139.1", "mine")
    assert [(m.id, m.taxon) for m in open_library(file, "plants").motifs] == [
        ("MA0001.1", "plants")
    ]
    assert len(open_library(file).for_assembly(MOUSE).motifs) == 3
    with pytest.raises(McesError, match="name no taxon"):
        open_library(jaspar_file(tmp_path / "mine.jaspar", "mine"), "plants")


def test_without_a_library_the_message_says_how_to_get_one(monkeypatch):
    monkeypatch.setattr("mces.known.library.load_jaspar", lambda: None)
    assert open_library(None) is None
    for call in (lambda: require_library(None), lambda: open_library(None, "plants")):
        with pytest.raises(McesError, match=r"pip install 'mces\[jaspar\]'.* --known"):
            call()


@pytest.mark.parametrize(
    ("chromosomes", "expected"),
    [
        ({"19": 61_431_566, "scaffold": 500}, "mm10"),
        ({"Chr4": 18_585_056}, "TAIR10"),
        ({"NC_001133.9": 230_218, "NC_001134.8": 813_184, "NC_001135.5": 316_620}, "sacCer3"),
        ({"scaffold_7": 230_218}, None),
        ({"chr1": 1_000_000, "chr2": 500_000}, None),
        ({"chr1": 248_956_422, "chr2L": 23_513_712}, None),
    ],
)
def test_an_assembly_is_told_by_names_and_lengths(chromosomes, expected):
    found = identify_assembly(list(chromosomes), list(chromosomes.values()))
    assert (found and found.name) == expected
