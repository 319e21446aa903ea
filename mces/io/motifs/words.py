"""Motifs that are typed as IUPAC words."""

import re

import numpy as np

from mces.errors import InputError
from mces.io.motifs.stored import WIDEST, MotifFile, StoredMotif
from mces.io.motifs.writing import homer_weights

_BASES = {"A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "N": "ACGT"}
_BASES |= {"M": "AC", "R": "AG", "W": "AT", "S": "CG", "Y": "CT", "K": "GT"}
_BASES |= {"V": "ACG", "H": "ACT", "D": "AGT", "B": "CGT"}
_WORD = re.compile(rf"(?:([\w.:()+-]+)=)?([{''.join(_BASES)}]{{2,}})", re.IGNORECASE | re.ASCII)


def read_words(text: str) -> MotifFile | None:
    """None unless all of the text is words, each with an optional name.

    A word's threshold passes its exact matches and nothing else.

    >>> [motif.id for motif in read_words("tgastca, Ebox=CANNTG").motifs], read_words("my.meme")
    (['TGASTCA', 'Ebox'], None)
    """
    matches = [_WORD.fullmatch(word) for word in text.replace(",", " ").split()]
    words = [(match[1], match[2].upper()) for match in matches if match]
    # A mistyped file name, such as `data` or `db`, must not pass for a motif.
    if not words or len(words) < len(matches) or (text.islower() and _is_vague(text)):
        return None
    motifs = []
    for name, word in words:
        if len(word) > WIDEST or not word.strip("N"):
            raise InputError(f"{word[:40]}: a word has up to {WIDEST} letters, and not only N")
        allowed = np.array([[base in _BASES[letter] for base in "ACGT"] for letter in word])
        matrix = allowed / allowed.sum(1, keepdims=True)
        # A mismatch costs nearly 6 nats.
        threshold = float(homer_weights(matrix).max(1).sum()) - 1
        motifs.append(
            StoredMotif(
                id=name or word, name=name or word, matrix=matrix, homer_threshold=threshold
            )
        )
    return MotifFile(text, motifs, is_file=False).checked()


def _is_vague(text: str) -> bool:
    return bool(text.strip("acgtun, ")) and len(text) < 6
