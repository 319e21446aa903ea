"""What an exact search is asked, checked at the door. Imports nothing heavy."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from mces.core.options import STRANDS, check_choice, check_whole
from mces.errors import OptionError

STEM_ALGORITHMS = ("stemfinder", "mss1", "mss2", "stemming")
MOTIF_ALGORITHMS = ("auto", "ems-gt", "neighbours", *STEM_ALGORITHMS)
LONGEST_MOTIF = 64


@dataclass(frozen=True, kw_only=True)
class Question:
    stems: bool
    length: int  # l
    mismatches: int  # d
    algorithm: str
    quorum: int | str | None = None
    alphabet: str | None = None
    strand: str = "forward"
    top: int | None = None
    no_limit: bool = False
    mask_lower_case: bool = False

    def __post_init__(self) -> None:
        check_whole(self, "length", 1, LONGEST_MOTIF)
        check_whole(self, "mismatches", 0, LONGEST_MOTIF)
        if self.mismatches >= self.length:
            raise OptionError(
                f"-d {self.mismatches} must be less than -l {self.length}, or every string would "
                f"be a motif; try -d {self.length // 4}"
            )
        check_choice(self, "algorithm", STEM_ALGORITHMS if self.stems else MOTIF_ALGORITHMS)
        check_choice(self, "strand", STRANDS)
        check_whole(self, "top", 1, 10**12, optional=True)
        self.least_sequences(1)

    def least_sequences(self, sequences: int) -> int:
        """The quorum as a number. A fraction is rounded up.

        >>> asked = Question(stems=False, length=9, mismatches=2, algorithm="auto", quorum="70%")
        >>> asked.least_sequences(19)
        14
        """
        if self.quorum is None:
            return sequences
        text = str(self.quorum).strip()
        if re.fullmatch(r"[0-9]{1,9}", text) and int(text):
            return int(text)
        fraction = re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]{1,20})?) ?%", text)
        if fraction and 0 < Fraction(fraction[1]) <= 100:
            return math.ceil(Fraction(fraction[1]) * sequences / 100)
        raise OptionError(
            "--quorum must be a number of sequences, such as 15, or a fraction up to 100%, such as "
            f"75%, not {self.quorum!r}"
        )
