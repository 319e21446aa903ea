"""Sequences, files and commands that several tests need."""

import csv
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from mces.core.sequences import Sequences
from mces.discovery.mining.substrings import Substrings

ROOT = Path(__file__).resolve().parents[2]
MOTIFS = ("GATTACAGGCTC", "CCATGACGTCATGG")  # the second is its own reverse complement
TABLES = (
    "motifs.meme",
    "motifs.homer",
    "motifs.jaspar",
    "motifs.tsv",
    "sites.tsv",
    "substrings.tsv",
)


def mirror(string):
    return string[::-1].translate(str.maketrans("ACGT", "TGCA"))


def encode(strings):
    codes = ["ACGTN$".index(letter) for string in strings for letter in string + "$"]
    return Sequences.from_text(np.array(codes, np.uint8), [b""] * len(strings))


def pack(word):
    return int(word.translate(str.maketrans("ACGT", "0123")), 4)


def unpack(word, length):
    return "".join("ACGT"[int(word) >> 2 * place & 3] for place in reversed(range(length)))


def as_substrings(words, counts=None):
    return Substrings(
        np.array([pack(word) for word in words], np.uint64),
        np.array([len(word) for word in words], np.uint8),
        np.array(counts or [1] * len(words), np.int64),
        np.zeros(len(words), np.int64),
    )


def random_dna(rng, length, letters="ACGT"):
    return "".join(rng.choices(letters, k=length))


def dna(shortest, longest, letters="ACGT"):
    return st.text(letters, min_size=shortest, max_size=longest)


@st.composite
def awkward_sets(draw, fewest=1, most=12):
    """Sequences that share pieces on both strands, with N, repeats, palindromes and empty ones."""
    shared = draw(st.lists(dna(2, 10) | dna(30, 40), min_size=1, max_size=3))
    piece = st.one_of(
        st.sampled_from(shared),
        st.sampled_from(shared).map(mirror),
        st.sampled_from(shared).map(lambda half: half + mirror(half)),
        st.builds(str.__mul__, dna(1, 3), st.integers(2, 12)),
        dna(0, 12, "ACGTN"),
    )
    return draw(st.lists(st.lists(piece, max_size=4).map("".join), min_size=fewest, max_size=most))


def planted_sets(count=300):
    """Test and control sequences of uneven length. Sites lie on both strands, some near an N."""
    rng = random.Random(1)

    def background():
        return rng.choices("ACGTN", [50, 50, 50, 50, 1], k=rng.randint(60, 90))

    test = [background() for _ in range(count)]
    for letters in test:
        for motif, share, start in zip(MOTIFS, (0.7, 0.4), (0, 30), strict=True):
            if rng.random() < share:
                site = list(rng.choice([motif, mirror(motif)]))
                site[rng.randrange(len(site))] = rng.choice("ACGT")
                start += rng.randrange(16)
                letters[start : start + len(site)] = site
    control = [background() for _ in range(count)]
    return [*map("".join, test), "", "ACG"], [*map("".join, control), "NNNN"]


def write_fasta(path, strings):
    path.write_text("".join(f">s{n} a peak\n{string}\n" for n, string in enumerate(strings, 1)))
    return path


def read_table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def read_meme(path):
    """The background, and each motif's matrix by its id."""
    lines = [*path.read_text().splitlines(), ""]
    background = lines[lines.index("Background letter frequencies") + 1].split()[1::2]
    matrices = {}
    for number, line in enumerate(lines):
        if line.startswith("MOTIF"):
            rows = lines[number + 2 : lines.index("", number)]
            matrices[line.split()[1]] = np.array([row.split() for row in rows], float)
    return np.array(background, float), matrices


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def saved_tables(result, folder):
    result.save(folder, report=False)
    return {name: (folder / name).read_bytes() for name in TABLES}


def run_command(*arguments, cwd, module="mces", **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False, **options)
