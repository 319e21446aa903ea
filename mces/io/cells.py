"""Cells and numbers of a table, as programs and spreadsheets write them."""

import csv
import math
import re
import unicodedata

SPACES = " "  # as a delimiter, any run of white space
DELIMITERS = ("\t", ",", ";", "|", SPACES)
_GROUPED = r"\d{1,3}(?:[, '’\u00a0\u202f]\d{3})+|[1-9]\d{0,2}(?:\.\d{3})+"
_WHOLE = re.compile(rf"([-+]?(?:\d+|{_GROUPED}))(?:\.0+|,00?)?", re.ASCII)
_NUMBER_LIKE = re.compile(r"[-+]?\d[\d.,'’ \u00a0\u202f]*([eE][-+]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}\.000")
_IN_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
LARGEST_POSITION = 2**32 - 1


def split_cells(line: str, delimiter: str) -> list[str]:
    """Without quotes, padding, or empty cells at the end."""
    if delimiter == SPACES:
        return line.replace('"', "").split()
    cells = line.split(delimiter)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell of absurd length, which no column of ours has
            cells = line.replace('"', "").split(delimiter)
    cells = [_bare(cell.strip()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _bare(cell: str) -> str:
    """Less the marks that keep a cell text in a spreadsheet."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'") if cell.startswith("'") else cell


def is_number_like(cell: str) -> bool:
    return bool(_NUMBER_LIKE.fullmatch(cell))


def position(cell: str) -> int:
    """Raises a ValueError that gives the cause.

    >>> position("1,234,567"), position("1.234.567"), position("120.0")
    (1234567, 1234567, 120)
    """
    if _AMBIGUOUS.fullmatch(cell):
        raise ValueError(
            f"{cell!r} could have decimals or thousands; save the positions as plain whole numbers"
        )
    if len(cell) < 30 and (whole := _WHOLE.fullmatch(cell)):
        value = int(re.sub(r"[^-\d]", "", whole[1]))
        if abs(value) > LARGEST_POSITION:
            raise ValueError(f"{cell!r} is beyond the limit of {LARGEST_POSITION:,} for a position")
        return value
    if is_number_like(cell) and "e" in cell.lower():
        raise ValueError(
            f"{cell!r} is no exact position: a spreadsheet or R may have dropped digits; use the "
            "peak caller's own file, or save the positions as whole numbers"
        )
    raise ValueError(f"{cell[:40]!r} is no position; it must be a whole number")


def number(cell: str) -> float:
    """NaN for what is none.

    >>> number("13,25"), number("1,355.2"), number("1.355,2"), number("NA")
    (13.25, 1355.2, 1355.2, nan)
    """
    try:
        return float(cell)
    except ValueError:
        digits = re.sub(r"['’\s]", "", unicodedata.normalize("NFKC", cell))
    if digits.count(",") == 1 and digits.rfind(",") > digits.rfind("."):
        digits = digits.replace(".", "").replace(",", ".")
    elif digits.count(".") > 1:
        digits = digits.replace(".", "")
    try:
        return float(digits.replace(",", ""))
    except ValueError:
        return math.nan


def numbers(cells: list[str]) -> list[float]:
    """A column, whose cells together tell whether a comma marks decimals or thousands.

    >>> numbers(["1,000", "958"]), numbers(["1,250", "0,5"])
    ([1000.0, 958.0], [1.25, 0.5])
    """
    try:
        return list(map(float, cells))
    except ValueError:
        if all(_IN_THOUSANDS.fullmatch(cell) for cell in cells if "," in cell):
            cells = [cell.replace(",", "") for cell in cells]
        return [number(cell) if cell else math.nan for cell in cells]
