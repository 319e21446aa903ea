"""The blocks of BED12 and gappedPeak."""

from typing import TypeAlias

Blocks: TypeAlias = list[tuple[int, int]]  # starts and ends on the chromosome, in order


def parse_blocks(count: str, sizes: str, offsets: str, start: int, end: int) -> Blocks:
    """Raises a ValueError that gives the cause.

    >>> parse_blocks("2", "120,20,", "0,1580", 8000, 9600)
    [(8000, 8120), (9580, 9600)]
    """
    lists = [text.rstrip(", ").split(",") for text in (sizes, offsets)]
    count = count.removesuffix(".0")
    cells = [count, *lists[0], *lists[1]]
    if all(len(text) < 12 and text.strip().isdecimal() for text in cells):
        pairs = zip(map(int, lists[1]), map(int, lists[0]), strict=False)
        blocks = sorted((start + offset, start + offset + size) for offset, size in pairs)
        is_inside = max(own for _, own in blocks) <= end + 1  # some callers count the end in
        if len(lists[0]) == len(lists[1]) == int(count) and is_inside:
            return blocks
    raise ValueError(
        f"the sizes {sizes[:40]!r} and starts {offsets[:40]!r} are not those of {count[:10]} "
        "blocks within the peak; a spreadsheet may have made numbers of them. To ignore the "
        "blocks, give --peak-format bed"
    )


def strongest_point(blocks: Blocks, thick_middle: int) -> int | None:
    """Of a gappedPeak: the middle of its thick part, or else of its longest block.

    Blocks of one base only mark the peak's ends.
    """
    if any(start <= thick_middle < end for start, end in blocks):
        return thick_middle
    start, end = max(blocks, key=lambda block: block[1] - block[0])
    return (start + end) // 2 if end - start > 1 else None
