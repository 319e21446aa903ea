"""How each motif finder is asked for five motifs, and where it leaves them."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mces.arrays import Floats
from measuring import MCES, Command, Cost, measure
from peak_sets import read_matrices

MOTIFS = 5


@dataclass(frozen=True)
class Finder:
    name: str
    command: Callable[[Path, Path], Command]  # of the test and control files
    outputs: tuple[str, ...]  # relative to the folder that it runs in

    @property
    def is_installed(self) -> bool:
        return shutil.which(str(self.command(Path(), Path())[0])) is not None

    def run(self, test: Path, control: Path, folder: Path) -> tuple[list[Floats], Cost]:
        folder.mkdir()
        # HOMER matches its motifs against this file. With one motif in it, that costs no time.
        (folder / "one.motif").write_text(">ACGTAC\tone\t1\n" + "0.7\t0.1\t0.1\t0.1\n" * 6)
        cost = measure(self.command(test, control), folder, folder / "stdout")
        return [m for name in self.outputs for m in read_matrices(folder / name)][:MOTIFS], cost


def _mces(*options: str) -> Callable[[Path, Path], Command]:
    common = ["-o", "out", "--max-motifs", str(MOTIFS), "--no-report", "--threads", "1"]
    return lambda test, control: [*MCES, "run", test, control, *common, *options]


def _peer(template: str) -> Callable[[Path, Path], Command]:
    words = template.split()
    return lambda test, control: [
        word.format(test=test, control=control, n=MOTIFS) for word in words
    ]


FINDERS = (
    Finder("mces", _mces(), ("out/motifs.meme",)),
    Finder("as-published", _mces("--as-published"), ("out/motifs.meme",)),
    Finder(
        "STREME",
        _peer("streme --p {test} --n {control} --dna --nmotifs {n} --text --verbosity 1"),
        ("stdout",),
    ),
    Finder(
        "HOMER",
        _peer(
            "findMotifs.pl {test} fasta out -fasta {control} -S {n} -noknown -basic -nogo "
            "-nofacts -p 1 -mcheck one.motif"
        ),
        tuple(f"out/homerResults/motif{rank}.motif" for rank in range(1, MOTIFS + 1)),
    ),
    Finder(
        "yamtk", _peer("yamtk me -i {test} -n {control} -N {n} -j 1 -s 1 -o hits -O out"), ("out",)
    ),
    Finder("ProSampler", _peer("ProSampler -i {test} -b {control} -m {n} -o out"), ("out.meme",)),
)
