"""Genomes as folders, by name, and with NCBI's headers."""

import contextlib
import gzip

import pyfaidx
import pytest

import mces
from mces.dataset.regions.chromosomes import match_chromosomes, match_in_genome
from mces.io.fasta import DNA
from mces.io.genome import reading
from mces.io.genome.locating import locate_genome
from tests.io.test_genome import TEXT, cut, packed, write_folder

# Each header, and what peaks call that record.
HEADERS = {
    "CM000663.2 Homo sapiens chromosome 1, GRCh38 reference primary assembly": "chr1",
    "KI270706.1 Homo sapiens chromosome 1 unlocalized genomic contig, GRCh38": None,
    "NW_009646194.1 Homo sapiens chromosome 1 genomic patch of type FIX, GRCh38.p14": None,
    "NT_033779.5 Drosophila melanogaster chromosome 2L": "2L",
    "NC_001136.10 Saccharomyces cerevisiae S288C chromosome IV, complete sequence": "chrIV",
    "NC_003074.8 Arabidopsis thaliana chromosome 3 sequence": "Chr3",
    "ENA|LR999455|LR999455.1 Arabidopsis arenosa genome assembly, chromosome: 5": "5",
    "NC_001224.1 Saccharomyces cerevisiae S288c mitochondrion, complete genome": "chrM",
    "NC_000932.1 Arabidopsis thaliana chloroplast, complete genome": "ChrC",
    "NC_000023.11": "chrX",
    "CP000001.1 One haplotype chromosome 9, complete sequence": None,
    "CP000002.1 The other chromosome 9, complete sequence": None,
}


@pytest.mark.parametrize("form", ["plain", "indexed", "cached"])
def test_headers_name_the_chromosomes(tmp_path, monkeypatch, form):
    path = tmp_path / "genomic.fna"
    path.write_text("".join(f">{header}\nACGT\n" for header in HEADERS))
    if form == "indexed":
        pyfaidx.Faidx(str(path)).close()
    if form == "cached":
        monkeypatch.setattr(reading, "CACHED_FROM", 1)
        reading.open_genome(str(path), DNA, tmp_path).close()
        monkeypatch.delattr(reading, "pack_files")
    expected = {name: place for place, name in enumerate(HEADERS.values()) if name} | {"9": -1}
    with contextlib.closing(reading.open_genome(str(path), DNA, tmp_path)) as genome:
        assert match_in_genome(list(expected), genome).tolist() == list(expected.values())


def test_an_accession_matches_its_chromosome_but_not_another_assembly():
    assert match_chromosomes(["NC_000067.7", "NC_000087.8"], ["chrY", "chr1"]).tolist() == [1, 0]
    present = ["NC_000001.11", "NC_000002.12"]
    assert match_chromosomes(["NC_000001.10", "2"], present).tolist() == [-1, 1]
    assert match_chromosomes(["chr2"], present[:1]).tolist() == [-1]


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("MCES_GENOMES", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    return tmp_path


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    "place",
    [
        "ours/hg38.2bit",
        "ours/HG38.fa.gz",
        "ours/hg38/GRCh38.primary.fasta",
        ".local/share/genomes/hg38/hg38.fa",
        "elsewhere/hg38/hg38.fa.gz",
        "share/homer/data/genomes/hg38/genome.fa",
    ],
)
def test_a_name_is_looked_up(home, monkeypatch, place):
    monkeypatch.setenv("MCES_GENOMES", f"{home}/missing:~/ours")
    write(home / ".config/genomepy/genomepy.yaml", b"genomes_dir: ~/elsewhere\n")
    write(homer := home / "share/homer/bin/homer2", b"").chmod(0o755)
    (home / "bin").mkdir()
    (home / "bin/homer2").symlink_to(homer)
    forms = {".2bit": packed(TEXT), ".gz": gzip.compress(TEXT.encode())}
    path = write(home / place, forms.get((home / place).suffix, TEXT.encode()))
    for other in ("hg38.fa.sizes", "hg38.rna.fa", "hg38.annotation.bed"):
        write(path.with_name(other), b">other\nAC\n")
    assert locate_genome("hg38") == str(path)
    assert cut(path, home, [("2", 0, 4)]) == ["TTGA"]
    write(home / "hg38", TEXT.encode())
    assert locate_genome("hg38") == "hg38"


def test_a_missing_name_is_told_how_to_get_it(home):
    write(home / ".local/share/genomes/mm10/mm10.fa", b">a\nA\n")
    with pytest.raises(mces.InputError, match=r"MCES_GENOMES.*have mm10.*install hg38.*hg38.2bit"):
        locate_genome("hg38")
    with pytest.raises(mces.InputError, match=r"^hg38.fa: No such file or directory$"):
        locate_genome("hg38.fa")


def test_a_folder_is_packed_again_when_a_file_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "CACHED_FROM", 1)
    write_folder(folder := tmp_path / "parts")
    assert cut(folder, tmp_path, [("2", 0, 4)]) == ["TTGA"]
    (folder / "2.fna.gz").write_text(">2\nCCCC\n")
    assert cut(folder, tmp_path, [("2", 0, 4)]) == ["CCCC"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"README": "Chromosomes"}, "g: there is no FASTA or 2bit file"),
        ({"a.2bit": "", "b.2bit": ""}, "g: it holds several genomes"),
        ({"1.fa": TEXT, "2.fa": ""}, "g/2.fa: there are no sequences"),
        ({"1.fa": TEXT, "2.fa": "ACGT\n"}, "g/2.fa, line 1: FASTA starts with"),
        ({"1.fa": TEXT, "2.fa": ">2\nA\n"}, "g/2.fa: the name '2' is there twice"),
    ],
)
def test_a_bad_folder_names_the_file(tmp_path, files, message):
    for name, text in files.items():
        write(tmp_path / "g" / name, text.encode())
    with pytest.raises(mces.InputError, match=message):
        reading.open_genome(locate_genome(tmp_path / "g"), DNA, tmp_path)
