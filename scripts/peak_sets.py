"""Folders of real peak sets, and how a motif is scored on them.

A set is a folder with test.fa.gz, known.meme and, if it has its own, control.fa.gz.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mces import kernels
from mces.arrays import Floats
from mces.core.sequences import Sequences, base_frequencies
from mces.io.fasta import DNA
from mces.io.sources import Source, Strings, TextFile


@dataclass(frozen=True)
class PeakSet:
    name: str
    test: list[str]
    control: list[str]
    known: list[Floats]

    def half(self, which: int) -> "PeakSet":
        """Split by a hash, so that copies stay together."""
        test, control = (
            [sequence for sequence in own if zlib.crc32(sequence.encode()) >> 7 & 1 == which]
            for own in (self.test, self.control)
        )
        return PeakSet(self.name, test, control, self.known)


def load_sets(folder: Path, only: Sequence[str] = ()) -> list[PeakSet]:
    """A set without a control gets its peaks shuffled."""
    sets = []
    for home in sorted(path.parent for path in folder.glob("*/test.fa.gz")):
        if only and home.name not in only:
            continue
        test, given = _read(TextFile(str(home / "test.fa.gz"))), home / "control.fa.gz"
        # The seed is not the one that mces uses by default, so its shuffles are of no help.
        control = _read(TextFile(str(given))) if given.exists() else test.shuffled(2015)
        strings = (list(filter(None, own.strings())) for own in (test, control))
        sets.append(
            PeakSet(home.name, next(strings), next(strings), read_matrices(home / "known.meme"))
        )
    if not sets:
        raise SystemExit(f"{folder}: no folder in it has a test.fa.gz")
    return sets


def write_fasta(path: Path, sequences: Sequence[str]) -> Path:
    path.write_text("".join(f">s{number}\n{string}\n" for number, string in enumerate(sequences)))
    return path


def read_matrices(path: Path) -> list[Floats]:
    """The matrices of a MEME or HOMER file: every run of lines with four numbers."""
    runs: list[list[list[float]]] = [[]]
    for words in map(str.split, path.read_text().splitlines() if path.exists() else []):
        try:
            a, c, g, t = map(float, words)
            runs[-1].append([a, c, g, t])
        except ValueError:
            if words:
                runs.append([])
    return [np.array(rows) / np.sum(rows, 1, keepdims=True) for rows in runs if len(rows) > 1]


def auroc(matrix: Floats, peaks: PeakSet) -> float:
    """The chance that a peak's best window outscores a control's."""
    test, control = (_read(Strings(own, "held-out")) for own in (peaks.test, peaks.control))
    background = base_frequencies(control.base_counts(), True)
    weights = np.log(0.99 * matrix / background + 0.01)
    positives, negatives = (np.sort(_best_scores(own, weights)) for own in (test, control))
    beaten = sum(np.searchsorted(negatives, positives, side).mean() for side in ("left", "right"))
    return float(beaten / 2 / len(negatives))


def _best_scores(sequences: Sequences, weights: Floats) -> Floats:
    hits = kernels.find_hits(sequences.text, sequences.starts, weights, -1e3, True)
    best = np.full(len(sequences), -1e3)
    np.maximum.at(best, hits.sequences, hits.scores)
    return best.round(3)


def _read(source: Source) -> Sequences:
    return Sequences.join(list(source.batches(DNA)))
