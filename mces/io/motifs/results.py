"""The matrices of a result.json, for commands that take it as a library."""

import json

import numpy as np

from mces.core.options import STRANDS
from mces.errors import InputError
from mces.io.motifs.stored import WIDEST, MotifFile, StoredMotif


def read_result(text: str, source: str) -> MotifFile:
    try:
        stored = json.loads(text)
        if stored.get("format") != "mces-result":
            raise InputError(f"{source}: this is JSON, but not a result of mces")
        motifs = [
            StoredMotif(
                id="_".join(motif["id"].split()),
                name="_".join(motif["consensus"].split()),
                matrix=np.array(motif["matrix"], float),
                sites=max(1, float(motif["test_sequences"])),
            )
            for motif in stored["motifs"]
        ]
        background = np.array(stored["background"], float)
        for matrix in (background[None], *(motif.matrix for motif in motifs)):
            if matrix.shape[1:] != (4,) or not np.allclose(matrix.sum(1), 1, atol=0.01):
                raise ValueError("a position is not four probabilities")
            if len(matrix) > WIDEST or matrix.min() < 0:
                raise ValueError("a matrix is too wide, or has a negative value")
        if (strand := stored["parameters"]["strand"]) not in STRANDS:
            raise ValueError(f"the strand is {strand!r}")
        return MotifFile(source, motifs, background, strand == "both")
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise InputError(f"{source}: it is damaged: {error}") from None
