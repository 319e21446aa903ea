"""Keeps the windows of spliced peaks out of their introns.

A window is one stretch of the genome, so that each site has coordinates.
"""

from mces.io.peaks.blocks import Blocks


def spliced_window(exons: Blocks, summit: int | None, size: int) -> tuple[int, int, int]:
    """The start, end and summit, in the exon that holds most of the spliced peak's middle.

    >>> spliced_window([(8000, 8120), (9580, 9600)], None, 100)
    (8020, 8120, 8070)
    >>> spliced_window([(0, 300), (500, 510), (900, 1180)], None, 100)
    (200, 300, 295)
    """
    offsets = [0]
    for start, end in exons:
        offsets.append(offsets[-1] + end - start)
    middle = offsets[-1] // 2
    if summit is not None:
        middle = sum(min(max(summit - start, 0), end - start) for start, end in exons)
    first = middle - size // 2
    best = max(
        range(len(exons)), key=lambda n: min(offsets[n + 1], first + size) - max(offsets[n], first)
    )
    start, end = exons[best]
    centre = min(max(start + middle - offsets[best], start), max(start, end - 1))
    left = max(start, min(centre - size // 2, end - size))
    return left, min(left + size, end), centre
