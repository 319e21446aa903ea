"""Every sequence's best score for every motif, in a file that a later comparison can draw on.

The file has the sequences' hashes, a row of bytes for each matrix, and a checksum. That also covers
the format's version and the matrices, so that a file which does not fit is simply not used.
"""

import hashlib
import logging
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mces.arrays import Bytes, Flags, Words
from mces.dataset.intake import Intake
from mces.dataset.samples.pool import Pool
from mces.errors import JobError
from mces.jobs.best_scores import BestScoresJob
from mces.output.folders import replace_whole
from mces.runners import Launcher
from mces.sites.library import Panel

log = logging.getLogger("mces")

_FORMAT = b"mces-scores 1"
_HASH_BYTES, _CHECKSUM_BYTES = 8, 32


@dataclass(frozen=True)
class Scores:
    path: Path
    hashes: Words

    def rows(self, first: int, end: int) -> Bytes:
        """Of those matrices."""
        width = len(self.hashes)
        rows = np.fromfile(self.path, np.uint8, (end - first) * width, offset=self.offset(first))
        return rows.reshape(-1, width)

    def offset(self, matrix: int) -> int:
        return (_HASH_BYTES + matrix) * len(self.hashes)


def score_pool(
    launcher: Launcher, pool: Pool, panel: Panel, cache: Path | None = None
) -> tuple[Scores, int]:
    """The scores, and how many sequences were scanned: those that `cache` does not have."""
    if not len(panel):
        return Scores(launcher.scratch / "scores", pool.hashes), 0
    key = _FORMAT + bytes([pool.both_strands]) + b"".join(map(bytes, vars(panel).values()))
    hashes, earlier = pool.hashes, _open(cache, key, len(panel)) if cache else None
    is_new = ~np.isin(hashes, earlier.hashes) if earlier else np.ones(len(hashes), bool)
    scanned = [_scan(launcher, pool, is_new, panel)] if is_new.any() else []
    if cache is None:
        return scanned[0], len(hashes)
    parts = [*scanned, earlier] if earlier else scanned
    return _save(cache, key, len(panel), hashes, parts), int(is_new.sum())


def _scan(launcher: Launcher, pool: Pool, wanted: Flags, panel: Panel) -> Scores:
    scores = Scores(launcher.scratch / "scores", pool.hashes[wanted])
    intake = Intake(True, False, launcher.execution.block_size, 0, pool.both_strands)
    launcher.make_blocks([(pool.source(wanted), intake)])
    count = len(scores.hashes)
    log.info(
        "Scanning %s sequences for %s motifs on the %s runner",
        *(f"{count:,}", f"{len(panel):,}", launcher.runner),
    )
    answers = np.zeros(len(panel), np.int64)
    with scores.path.open("wb") as file:
        for first, (matrices, rows) in launcher.run(BestScoresJob, (panel, pool.both_strands)):
            answers[matrices] += rows.shape[1]
            for matrix, row in zip(matrices.tolist(), rows, strict=True):
                file.seek(scores.offset(matrix) + first)
                file.write(row.tobytes())
    if (answers != count).any():
        found = answers[answers != count][0]
        raise JobError(f"{found:,} of the {count:,} sequences in the scanning job came back")
    return scores


def _open(path: Path, key: bytes, matrices: int) -> Scores | None:
    try:
        with path.open("rb") as file:
            left = os.fstat(file.fileno()).st_size - _CHECKSUM_BYTES
            sequences, digest = left // (_HASH_BYTES + matrices), hashlib.sha256(key)
            while left > 0 and (chunk := file.read(min(left, 1 << 22))):
                digest.update(chunk)
                left -= len(chunk)
            if file.read() != digest.digest():
                return None
        return Scores(path, np.fromfile(path, "<u8", sequences))
    except OSError:
        return None


def _save(path: Path, key: bytes, matrices: int, hashes: Words, parts: list[Scores]) -> Scores:
    at_hand = np.concatenate([part.hashes for part in parts])
    order = np.argsort(at_hand)
    columns = order[np.searchsorted(at_hand[order], hashes)]
    digest = hashlib.sha256(key)
    with replace_whole(path, path.with_suffix(".new")) as file:
        digest.update(content := hashes.astype("<u8").tobytes())
        file.write(content)
        for matrix in range(matrices):
            row = np.hstack([part.rows(matrix, matrix + 1) for part in parts])[0, columns]
            digest.update(content := row.tobytes())
            file.write(content)
        file.write(digest.digest())
    return Scores(path, hashes)
