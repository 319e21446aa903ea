"""Cells and rows of the tab-separated tables that mces writes."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

_UNPRINTABLE = re.compile(r"[\\\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_NOT_PLAIN_TEXT = (b"=", b"+", b"-", b"@", b'"', b"'")


def as_text_cell(name: bytes) -> bytes:
    """A user's name as a cell that no spreadsheet takes for a formula or an opening quote."""
    return b"'" + name if name.startswith(_NOT_PLAIN_TEXT) else name


def as_text_rows(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same for the first cell of every line but the first."""
    line_start = re.compile(b"\n(?=[%b])" % re.escape(b"".join(_NOT_PLAIN_TEXT)))
    last = b""
    for chunk in chunks:
        yield line_start.sub(b"\n'", last + chunk)[len(last) :]
        last = chunk[-1:]


def one_line(text: str) -> str:
    r"""Escapes what would break a line or a cell, and the bytes of a name that are not UTF-8.

    >>> print(one_line("ü\tb\n\udce9"))
    ü\tb\n\xe9
    """
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1].replace(r"\udc", r"\x"), text)


def from_text_cell(cell: str) -> str:
    return cell.removeprefix("'")


def scientific(log10: float) -> str:
    """The number with that logarithm, even where a float cannot hold it.

    >>> scientific(-1234.5), scientific(-0.001)
    ('3.2e-1235', '1.0e+00')
    """
    exponent = math.floor(log10 - math.log10(0.995))
    return f"{max(1, 10 ** (log10 - exponent)):.1f}e{exponent:+03d}"


def tsv(rows: Iterable[Sequence[object]]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)
