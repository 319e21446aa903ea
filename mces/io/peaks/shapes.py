"""Tells a peak file's format from its rows alone."""

import re
from dataclasses import replace

from mces.io.peaks.bed import longer_bed
from mces.io.peaks.headings import with_headed_columns
from mces.io.peaks.layouts import FirstRows, Layout, Row, Scale, Summit, cell, value
from mces.io.peaks.ranking import can_be_strength, scale_of
from mces.io.peaks.words import REGION, point, span

_MOST_CHROMOSOMES = 100  # that go by a bare number
_CHROMOSOME = re.compile(r"(?i)chr[0-9IVXYZWMT]{1,4}")
_PLACEHOLDER = re.compile(r"(V|X|X\.|\.\.\.|Column|column_|Unnamed: )?\d+")
_MOST_COLUMNS = 60
_LEAST_POSITION = 1000


def layout_by_shape(sample: FirstRows, above: Row) -> tuple[Layout, Row] | None:
    """`above` is the line above the rows: a header with unknown headings, or no header at all."""
    margin = min(next(i for i, text in enumerate(row) if text) for row in sample.rows)
    header = _aligned(sample, above, margin)
    has_row_names = bool(header) and not header[margin] and not _has_regions(sample, margin)
    if not sample.has_words(margin):  # over samples, such headings are names
        header = ["" if _PLACEHOLDER.fullmatch(heading) else heading for heading in header]
    firsts = range(margin + has_row_names, margin + 3)
    shapes = (shape(sample, first) for first in firsts for shape in (_gff, _homer, _bed, _regions))
    layout = next(filter(None, shapes), None)
    if not (layout and _has_bounds(sample, layout)):
        later = range(margin, min(sample.width, _MOST_COLUMNS))
        layout = next(filter(None, (_regions(sample, column) for column in later)), layout)
    return (_with_header(sample, header, layout), header) if layout else None


def _has_bounds(sample: FirstRows, layout: Layout) -> bool:
    """Three numbers before a column of regions are not always a chromosome, a start and an end."""

    def is_peak(row: Row) -> bool:
        start, end = value(row, layout.start), value(row, layout.end)
        is_alike = ("." in cell(row, layout.start)) == ("." in cell(row, layout.end))
        return start <= end and start % 1 == end % 1 == 0 and is_alike

    return layout.start is None or sample.fraction(is_peak) >= (0.5 if sample.are_few else 0.8)


def _aligned(sample: FirstRows, above: Row, margin: int) -> Row:
    """R writes no heading over its row names. A line of another width is a title."""
    width, has_words = sample.width, sample.has_words(margin)
    if above and len(above) == width - 1 and (above[0] == "V1" or has_words):
        return ["", *above]
    is_comment = cell(above, 0).startswith("#") and not has_words
    return above if len(above) == width and not is_comment else []


def _with_header(sample: FirstRows, header: Row, layout: Layout) -> Layout:
    if layout.format in ("BED", "list of regions", "list of summits", "HOMER peaks"):
        column = layout.strength
        if column is not None and not can_be_strength(sample, header, layout, column):
            layout = replace(layout, strength=None)
        elif layout.start is None and cell(header, column) and _is_matrix(sample, layout):
            layout = replace(layout, strength=None)  # one sample among several
        if heading := cell(header, layout.strength):
            layout = replace(layout, scale=scale_of(heading, layout.scale))
        if any(header):
            layout = with_headed_columns(sample, header, layout)
    return replace(layout, strength_name=cell(header, layout.strength) or layout.strength_name)


def _is_matrix(sample: FirstRows, layout: Layout) -> bool:
    after = range(layout.chromosome + 1, min(sample.width, _MOST_COLUMNS))
    return sum(map(sample.has_numbers, after)) > 1


def _has_regions(sample: FirstRows, column: int) -> bool:
    """Whether words like scaffold_12_345 are regions, and no ids or chromosomes."""
    if sample.has_regions(column) or not sample.has_words(column):
        return sample.has_regions(column)
    regions = {span(word) or point(word) for word in sample.cells(column)}
    starts = {(region.chromosome, region.start) for region in regions if region}
    if 2 * len(starts) <= len(regions):  # as in peak_1_200, peak_1_201
        return False

    def has_bounds(start: int) -> bool:
        is_whole = sample.has_whole_numbers(start) and sample.has_whole_numbers(start + 1)
        return is_whole and sample.nearly_all(lambda row: value(row, start) < value(row, start + 1))

    is_named = not sample.has_numbers(column + 1)
    if has_bounds(column + 2) and (is_named or _follows_ids(sample, column)):
        return False
    is_far = any(value(own, 1) >= _LEAST_POSITION for own in starts)
    return not has_bounds(column + 1) or (is_far and sample.are_distinct(column))


def _regions(sample: FirstRows, first: int) -> Layout | None:
    if not _has_regions(sample, first):
        return None
    return regions_layout(sample, first)


def regions_layout(sample: FirstRows, first: int) -> Layout:
    has_points = not sample.mostly(lambda row: span(cell(row, first)))
    after = range(first + 1, first + 4)
    strand = next(filter(sample.has_strands, after), None)
    layout = Layout(
        format="list of summits" if has_points else "list of regions",
        chromosome=first,
        has_points=has_points,
        first_base=1,
        strand=strand,
        strength=next((own for own in after if own != strand and sample.has_scores(own)), None),
    )
    if layout.strength is None or not _is_matrix(sample, layout):
        return layout
    caveat = (
        f"of several columns without a heading, column {layout.strength + 1} ranked the peaks; "
        "--rank-by can name another"
    )
    return replace(layout, scale=Scale.UNKNOWN, rank_caveat=caveat)


def _gff(sample: FirstRows, first: int) -> Layout | None:
    start, end, _, strand = range(first + 3, first + 7)
    has_words = not any(map(sample.has_numbers, (first + 1, first + 2)))
    is_long = len(sample.rows[0]) > strand + 1 and sample.has_strands(strand, ["."])
    return gff_layout(first) if has_words and is_long and sample.spans(start, end) else None


def gff_layout(first: int) -> Layout:
    start, end, score, strand = range(first + 3, first + 7)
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
    chromosome, start, end, strand = range(first + 1, first + 5)
    if not sample.spans(start, end):
        return None
    if sample.has_strands(strand) and not sample.has_numbers(chromosome):
        return homer_layout(first)
    if sample.has_numbers(chromosome) and not _follows_ids(sample, first):
        return None
    if not (sample.has_whole_numbers(start) and sample.has_whole_numbers(end)):
        return None
    if sample.has_strands(strand):
        return homer_layout(first)
    # Under row numbers, the same cells could be a BED file's names.
    is_bed = sample.has_strands(strand + 2, ["."])
    has_ids = not sample.has_numbers(first)
    is_coded = sample.may_have_strands(strand) and (has_ids or sample.varies(strand))
    is_unstranded = has_ids and sample.has_strands(strand, ["."])
    return homer_layout(first) if (is_coded or is_unstranded) and not is_bed else None


def homer_layout(first: int) -> Layout:
    chromosome, start, end, strand, score = range(first + 1, first + 6)
    return Layout(
        format="HOMER peaks",
        name=first,
        chromosome=chromosome,
        start=start,
        end=end,
        strand=strand,
        strength=score,
        first_base=1,
    )


def _bed(sample: FirstRows, first: int) -> Layout | None:
    start, end, fourth, fifth, sixth = range(first + 1, first + 6)
    if not (sample.has_numbers(start) and sample.has_numbers(end)):
        return None
    if _has_regions(sample, first) or _follows_ids(sample, first):
        return None
    bed = Layout(format="BED", chromosome=first, start=start, end=end)
    width = len(sample.rows[0]) - first
    if width > 4 and sample.counts_both_ends(fourth, start, end):
        table = replace(bed, format="table", first_base=1)
        if sample.has_strands(fifth, ["*"]):  # of R's GenomicRanges
            return replace(table, strand=fifth)
        if width > 7:
            return macs_layout(sample, table)
    if sample.has_regions(sixth):
        return seacr_layout(bed)
    if _is_merged_seacr(sample, first):
        merged = replace(seacr_layout(bed), format="merged SEACR peaks", summit=None)
        return replace(merged, strength=sixth, has_lists=True)
    if _is_sicer(sample, first):
        return sicer_layout(bed)
    if first and not sample.has_numbers(first - 1):
        bed = replace(bed, name=first - 1)
    return _plain_bed(sample, bed)


def _plain_bed(sample: FirstRows, bed: Layout) -> Layout:
    first = bed.chromosome
    fourth, fifth, sixth = range(first + 3, first + 6)
    strand = next(filter(sample.has_strands, (sixth, fifth, fourth)), None)
    if strand is None and sample.width == fifth and sample.has_numbers(fourth):
        values = sample.amounts(fourth)
        is_id = values == sorted(values) and all(own % 1 == 0 for own in values)
        return replace(bed, name=fourth) if is_id else replace(bed, strength=fourth)
    is_bed6 = strand == sixth or sample.has_strands(sixth, [".", "*"])
    has_numbers = sample.has_numbers(fourth) and not is_bed6
    is_id = sample.has_counts(fourth) and (sample.are_distinct(fourth) or not sample.varies(fourth))
    # What follows the third column is then another file's row, or a row of counts.
    is_appended = sample.repeats(fourth, first) and sample.spans(fifth, sixth)
    has_score = not is_appended and (is_id or not has_numbers)
    if strand is None and (sample.may_have_strands(sixth) or not sample.has_numbers(sixth)):
        strand = sixth
    layout = replace(
        bed,
        name=fourth if strand != fourth and sample.width > fourth else bed.name,
        strength=fifth if has_score else fourth if strand == fifth else None,
        strand=strand,
    )
    if strand is None and layout.strength == fifth and not is_bed6:
        caveat = (
            f"column {fifth + 1} ranked the peaks as BED's score, though numbers follow where its "
            "strand would be; --rank-by can name another"
        )
        layout = replace(layout, rank_caveat=caveat)
    return longer_bed(sample, layout)


def _follows_ids(sample: FirstRows, first: int) -> bool:
    """Whether what would be the starts are chromosomes that go by number."""
    chromosome, start, end = range(first + 1, first + 4)
    if not sample.spans(start, end):
        return False
    if not sample.mostly(lambda row: value(row, chromosome) < _MOST_CHROMOSOMES):
        return False
    if sample.has_numbers(first):
        return True
    return sample.mostly(
        lambda row: (
            value(row, chromosome) >= 1
            and value(row, start) >= _MOST_CHROMOSOMES
            and not _CHROMOSOME.fullmatch(cell(row, first))
        )
    ) and sample.nearly_all(lambda row: value(row, start) <= value(row, end))


def macs_layout(sample: FirstRows, table: Layout) -> Layout:
    start, end, summit = (table.chromosome + offset for offset in (1, 2, 4))
    table = replace(
        table, format="MACS table", first_base=1, strength_name="fold_enrichment", scale=Scale.HIGH
    )
    if sample.lies_within(summit, start, end):
        return replace(table, summit=summit, summit_kind=Summit.POSITION, strength=summit + 3)
    if sample.mostly(lambda row: cell(row, summit).isdigit()):  # MACS 1.4
        return replace(table, summit=summit, summit_kind=Summit.RANK, strength=summit + 3)
    return replace(table, strength=summit + 2)  # broad peaks have no summit


def seacr_layout(bed: Layout) -> Layout:
    return replace(
        bed,
        format="SEACR peaks",
        summit=bed.chromosome + 5,
        summit_kind=Summit.POSITION,
        strength=bed.chromosome + 3,
        strength_name="total signal",
        scale=Scale.HIGH,
    )


def _is_merged_seacr(sample: FirstRows, first: int) -> bool:
    """Each of SEACR's columns has become a list, with an entry for each replicate."""
    return all(
        sample.has_coordinates(column, first + 1, first + 2) for column in (first + 3, first + 4)
    ) and sample.mostly(lambda row: REGION.fullmatch(cell(row, first + 7).partition(",")[0]))


def _is_sicer(sample: FirstRows, first: int) -> bool:
    """Reads in the sample and the control, p-value, fold change and FDR."""
    reads, control, pvalue, fold, fdr = range(first + 3, first + 8)
    return (
        sample.width == fdr + 1
        and all(map(sample.has_counts, (reads, control)))
        and all(map(sample.has_probabilities, (pvalue, fdr)))
        and sample.has_scores(fold)
        and sample.mostly(lambda row: value(row, pvalue) <= min(value(row, fdr), 0.05))
    )


def sicer_layout(bed: Layout) -> Layout:
    return replace(
        bed,
        format="SICER islands",
        strength=bed.chromosome + 6,
        strength_name="fold change",
        scale=Scale.HIGH,
    )
