"""The ways in which a strand is written."""

import numpy as np

from mces.arrays import Ints

_PLUS, _MINUS, _ZERO, _ONE, _MINUS_ONE = range(1, 6)
MARKS = dict.fromkeys(("+", "plus", "forward", "Plus", "Forward"), _PLUS)
MARKS |= dict.fromkeys(("-", "\N{MINUS SIGN}", "\N{EN DASH}"), _MINUS)
MARKS |= dict.fromkeys(("minus", "reverse", "Minus", "Reverse"), _MINUS)
_CODES = MARKS | {"F": _PLUS, "R": _MINUS, "+1": _PLUS, "0": _ZERO, "1": _ONE, "-1": _MINUS_ONE}
_CODES |= {"0.0": _ZERO, "1.0": _ONE, "-1.0": _MINUS_ONE, "\N{MINUS SIGN}1": _MINUS_ONE}


def strand_codes(cells: list[str]) -> Ints:
    return np.array([_CODES.get(text, 0) for text in cells], np.int8)


def reverse_strands(codes: Ints, is_homer: bool) -> tuple[Ints, str]:
    """Which peaks are on the minus strand, and how a 1 was taken, if the file leaves that open.

    It is plus for Ensembl, beside -1, and minus for HOMER, beside 0.
    """
    present = set(np.unique(codes).tolist())
    is_minus = (codes == _MINUS) | (codes == _MINUS_ONE)
    caveat = ""
    if _ONE in present and _MINUS_ONE not in present:
        if is_homer or _ZERO in present:
            is_minus |= codes == _ONE
            caveat = "" if is_homer else "0 was taken for + and 1 for -, as in HOMER"
        else:
            caveat = "1 was taken for +, as in Ensembl"
    return is_minus.astype(np.int8), caveat
