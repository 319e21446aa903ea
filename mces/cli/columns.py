"""Tables for the terminal."""

from collections.abc import Sequence


def aligned(rows: Sequence[Sequence[str]], sides: str) -> str:
    """`sides` has < or > for each column.

    >>> print(aligned([("id", "sites"), ("motif_1", "7")], "<>"))
    id       sites
    motif_1      7
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(
        f"{{:{side}{width or 1}}}" for side, width in zip(sides, widths, strict=True)
    )
    return "\n".join(layout.format(*row).rstrip() for row in rows)
