"""Tells a peak file's format from its rows alone."""

from dataclasses import replace

from mces.io.peaks.layouts import FirstRows, Layout, Row, Summit, cell, value

_NO_STRAND = (".", "*", "")
_MOST_CHROMOSOMES = 100  # that go by a bare number


def layout_by_shape(sample: FirstRows, header: Row) -> Layout | None:
    """`header` is the line above the rows. Its headings are unknown, or it is no header at all."""
    margin = min(next(i for i, text in enumerate(row) if text) for row in sample.rows)
    width = len(sample.rows[0])
    # R and pandas write no heading over their row names.
    if len(header) == width - 1 and cell(header, 0) == "V1":
        header = ["", *header]
    if len(header) != width or header[0].startswith("#"):
        header = []
    has_row_names = bool(header) and not header[margin] and not sample.has_regions(margin)
    for first in range(margin + has_row_names, margin + 3):
        for shape in (_gff, _homer, _bed, _regions):
            if layout := shape(sample, first):
                heading = cell(header, layout.strength)
                return replace(layout, strength_name=heading or layout.strength_name)
    return None


def _regions(sample: FirstRows, first: int) -> Layout | None:
    if not sample.has_regions(first):
        return None
    strength = next(filter(sample.has_scores, range(first + 1, first + 4)), None)
    return Layout(format="list of regions", chromosome=first, first_base=1, strength=strength)


def _gff(sample: FirstRows, first: int) -> Layout | None:
    start, end, score, strand = range(first + 3, first + 7)
    has_words = not any(map(sample.has_numbers, (first + 1, first + 2)))
    is_long = len(sample.rows[0]) > strand + 1 and sample.has_strands(strand, ["."])
    if not (has_words and is_long and sample.spans(start, end)):
        return None
    return Layout(
        format="GFF",
        chromosome=first,
        start=start,
        end=end,
        strength=score,
        strand=strand,
        first_base=1,
    )


def _homer(sample: FirstRows, first: int) -> Layout | None:
    start, end, strand, score = range(first + 2, first + 6)
    if not (sample.has_strands(strand) and sample.spans(start, end)):
        return None
    return Layout(
        format="HOMER peaks",
        name=first,
        chromosome=first + 1,
        start=start,
        end=end,
        strand=strand,
        strength=score,
        first_base=1,
    )


def _bed(sample: FirstRows, first: int) -> Layout | None:
    start, end, fourth, fifth, sixth = range(first + 1, first + 6)
    if not (sample.has_numbers(start) and sample.has_numbers(end)) or sample.has_regions(first):
        return None
    if _follows_row_numbers(sample, first):
        return None
    bed = Layout(format="BED", chromosome=first, start=start, end=end)
    width = len(sample.rows[0]) - first
    if width > 4 and sample.counts_both_ends(fourth, start, end):
        table = replace(bed, format="table", first_base=1)
        if sample.has_strands(fifth, ["*"]):  # of R's GenomicRanges
            return replace(table, strand=fifth)
        if width > 7:
            return _macs(sample, table)
    if sample.has_regions(sixth):
        return replace(
            bed,
            format="SEACR peaks",
            summit=sixth,
            summit_kind=Summit.POSITION,
            strength=fourth,
            strength_name="total signal",
        )
    if width == 4 and sample.has_numbers(fourth):
        values = sample.values(fourth)
        is_id = values == sorted(values) and all(own % 1 == 0 for own in values)
        return replace(bed, name=fourth) if is_id else replace(bed, strength=fourth)
    strand = next(filter(sample.has_strands, (sixth, fifth, fourth)), sixth)
    bed = replace(bed, name=None if strand == fourth else fourth, strength=fifth, strand=strand)
    return encode_layout(sample, bed) or bed


def _follows_row_numbers(sample: FirstRows, first: int) -> bool:
    """Whether what would be the starts are chromosomes that go by number."""
    return (
        sample.has_numbers(first)
        and sample.spans(first + 2, first + 3)
        and sample.mostly(lambda row: value(row, first + 1) < _MOST_CHROMOSOMES)
    )


def _macs(sample: FirstRows, table: Layout) -> Layout:
    start, end, summit = (table.chromosome + offset for offset in (1, 2, 4))
    table = replace(table, format="MACS table", strength_name="fold_enrichment")
    if sample.lies_within(summit, start, end):
        return replace(table, summit=summit, summit_kind=Summit.POSITION, strength=summit + 3)
    if sample.mostly(lambda row: cell(row, summit).isdigit()):  # MACS 1.4
        return replace(table, summit=summit, summit_kind=Summit.RANK, strength=summit + 3)
    return replace(table, strength=summit + 2)  # broad peaks have no summit


def encode_layout(sample: FirstRows, bed: Layout) -> Layout | None:
    """narrowPeak and broadPeak have a signal where longer BED files have thickStart."""
    start, end, strand, signal, summit = (bed.chromosome + offset for offset in (1, 2, 5, 6, 9))
    width = len(sample.rows[0]) - bed.chromosome

    def has_blocks(row: Row) -> bool:
        sizes = cell(row, summit + 1).rstrip(",").split(",")
        return value(row, summit) == len(sizes) and cell(row, summit + 2).startswith("0")

    def is_thick(row: Row) -> bool:
        return value(row, start) <= value(row, signal) <= value(row, signal + 1) <= value(row, end)

    if width < 9 or not (sample.has_strands(strand, _NO_STRAND) and sample.has_numbers(signal)):
        return None
    if sample.mostly(has_blocks) and width == 15:
        layout, signal = replace(bed, format="gappedPeak"), signal + 6
    elif sample.mostly(has_blocks) or sample.mostly(is_thick):
        return None
    elif sample.has_offsets(summit):
        layout = replace(bed, format="narrowPeak", summit=summit, summit_kind=Summit.OFFSET)
    else:
        layout = replace(bed, format="broadPeak")
    if sample.has_scores(signal):
        return replace(layout, strength=signal, strength_name="signalValue")
    return layout
