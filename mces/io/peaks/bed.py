"""The formats that begin with BED's six columns, and what tools append to those."""

import statistics
from dataclasses import replace

from mces.io.peaks.layouts import FEW_ROWS, FirstRows, Layout, Row, Scale, Summit, cell, value

_NO_STRAND = (".", "*", "")
_ENOUGH_ROWS = 20  # to show where in the peaks a column points
_EDGE = 30  # bp from a peak's start, where counts often point and summits seldom lie
_MIDDLE = (0.25, 0.75)  # of a peak; every caller's median summit lies well within


def longer_bed(sample: FirstRows, bed: Layout) -> Layout:
    first = bed.chromosome
    if not (sample.has_strands(first + 5, _NO_STRAND) or sample.may_have_strands(first + 5)):
        return bed
    if found := idr_layout(sample, bed) or encode_layout(sample, bed):
        return found
    layout = with_blocks(sample, with_thick(sample, bed, first + 6), first + 9)
    if layout.blocks is not None:
        return replace(layout, format="BED12")
    if layout.summit is None:
        return _with_counts(sample, layout)
    width, score = sample.width - first, first + 4
    if width == 8 and sample.has_probabilities(score) and sample.has_scores(score):
        is_significant = sample.nearly_all(lambda row: value(row, score) <= 0.05)
        return clipper_layout(layout) if is_significant else layout
    is_remap = width == 9 and _has_thick_points(sample, first + 6)
    return replace(layout, format="ReMap peaks") if is_remap else layout


def clipper_layout(bed: Layout) -> Layout:
    return replace(
        bed,
        format="CLIPper peaks",
        summit=bed.chromosome + 6,
        summit_kind=Summit.THICK,
        strength=bed.chromosome + 4,
        strength_name="p-value",
        scale=Scale.LOW,
    )


def _has_thick_points(sample: FirstRows, thick: int) -> bool:
    return sample.mostly(lambda row: value(row, thick + 1) - value(row, thick) == 1)


def _is_thick(row: Row, layout: Layout, thick: int) -> bool:
    start, end = value(row, layout.start), value(row, layout.end)
    return start <= value(row, thick) <= value(row, thick + 1) <= end


def with_thick(sample: FirstRows, layout: Layout, thick: int) -> Layout:
    """A thick part marks the summit, unless it is the whole peak or nothing."""

    def is_part(row: Row) -> bool:
        own = value(row, thick), value(row, thick + 1)
        start, end = value(row, layout.start), value(row, layout.end)
        return _is_thick(row, layout, thick) and own not in ((start, end), (start,) * 2, (end,) * 2)

    if not sample.mostly(is_part):
        return layout
    return replace(layout, summit=thick, summit_kind=Summit.THICK)


def _has_blocks(sample: FirstRows, count: int) -> bool:
    def fits(row: Row) -> bool:
        sizes = cell(row, count + 1).rstrip(",").split(",")
        is_counted = value(row, count) in (1, len(sizes))  # one size may have a thousands separator
        return is_counted and value([cell(row, count + 2).partition(",")[0]], 0) == 0

    return sample.mostly(fits)


def with_blocks(sample: FirstRows, layout: Layout, count: int) -> Layout:
    if not _has_blocks(sample, count):
        return layout
    # In a transcript, a longer thick part is the coding sequence.
    is_coding = layout.summit_kind is Summit.THICK and not _has_thick_points(sample, count - 3)
    summit = None if is_coding else layout.summit
    return replace(layout, blocks=count, is_spliced=True, summit=summit)


def gapped_layout(sample: FirstRows, bed: Layout) -> Layout:
    first = bed.chromosome
    layout = replace(
        bed, format="gappedPeak", summit=first + 6, summit_kind=Summit.THICK, blocks=first + 9
    )
    return with_signal(sample, layout, first + 12)


def with_signal(sample: FirstRows, layout: Layout, signal: int) -> Layout:
    """ENCODE's formats have -1 or 0 in the columns that a caller does not fill."""
    names = {signal: "signalValue", signal + 1: "pValue", signal + 2: "qValue"}
    has_score = sample.has_scores(layout.strength) and layout.format != "IDR peaks"
    for column in [signal] if has_score else names:
        if sample.has_scores(column):
            scale = Scale.SCORE if column == signal else Scale.PVALUE
            is_sure = column == signal and not sample.has_probabilities(column)
            scale = Scale.HIGH if is_sure else scale
            return replace(layout, strength=column, strength_name=names[column], scale=scale)
    return layout


def idr_layout(sample: FirstRows, bed: Layout) -> Layout | None:
    """The input's own columns, two of IDR, and then the place and signal in each replicate."""
    first = bed.chromosome
    for own, each in ((10, 4), (9, 3), (6, 3)):
        replicates = range(first + own + 2, sample.width, each)
        if len(replicates) < 2 or replicates[-1] + each != sample.width:
            continue
        bounds = [column + side for column in replicates for side in (0, 1)]
        if not all(sample.has_coordinates(column, first + 1, first + 2) for column in bounds):
            continue
        if not (sample.has_numbers(first + own) and sample.has_numbers(first + own + 1)):
            continue
        layout = replace(bed, format="IDR peaks", summit=first + 9 if own == 10 else None)
        if own == 6:
            name = "-log10 local IDR"
            return replace(layout, strength=first + 6, strength_name=name, scale=Scale.HIGH)
        return with_signal(sample, layout, first + 6)
    return None


def encode_layout(sample: FirstRows, bed: Layout) -> Layout | None:
    """narrowPeak and broadPeak have a signal where longer BED files have thickStart."""
    first = bed.chromosome
    start, end, strand, signal, summit = (first + offset for offset in (1, 2, 5, 6, 9))
    if sample.width - first < 9 or not sample.has_numbers(signal):
        return None
    if sample.width - first >= 12 and _has_blocks(sample, summit):
        # Callers of spliced peaks append three numbers too, but theirs have strands.
        is_gapped = sample.width - first > 12 and not sample.has_strands(strand)
        return gapped_layout(sample, bed) if is_gapped or sample.is_named("gappedPeak") else None
    is_overlap = all(sample.has_coordinates(signal + n, start, end) for n in (1, 2))
    if is_overlap or sample.mostly(lambda row: _is_thick(row, bed, signal)):
        return None
    has_summits = sample.has_offsets(summit)
    is_named = sample.is_named("narrowPeak" if has_summits else "broadPeak")
    if not (is_named or _has_statistics(sample, signal)):
        return None
    if not has_summits and sample.has_numbers(summit) and _are_samples(sample, signal):
        return None
    if _has_positions(sample, summit, start, end):
        layout = replace(bed, format="narrowPeak", summit=summit, summit_kind=Summit.POSITION)
        return with_signal(sample, layout, signal)
    objection = summit_objection(sample, summit, start, end) if has_summits else ""
    if has_summits and (not objection or (is_named and _mostly_fit(sample, summit, start, end))):
        layout = replace(bed, format="narrowPeak", summit=summit, summit_kind=Summit.OFFSET)
        if not is_named and _is_lopsided(sample, summit, start, end):
            caveat = (
                f"column {summit + 1} was taken for the summits, though most lie near one end of "
                "their peak; if it holds counts or overlaps, give --summit-column none"
            )
            layout = replace(layout, summit_caveat=caveat)
    else:
        layout = replace(bed, format="broadPeak", summit_caveat=objection)
    return with_signal(sample, layout, signal)


def _has_statistics(sample: FirstRows, signal: int) -> bool:
    """Three columns of counts are not signalValue, pValue and qValue."""
    columns = p, q = signal + 1, signal + 2
    if not any(map(sample.varies, columns)) or any(-1 in sample.values(own) for own in columns):
        return True
    if not all(map(sample.has_counts, (signal, p, q))):
        return True
    # Counts of a sample and its input are in order too, but q also rises with p.
    pairs = sorted(zip(sample.amounts(p), sample.amounts(q), strict=True))
    is_ordered = all(pvalue >= qvalue for pvalue, qvalue in pairs)
    return is_ordered and [qvalue for _, qvalue in pairs] == sorted(sample.amounts(q))


def _has_positions(sample: FirstRows, summit: int, start: int, end: int) -> bool:
    """Some scripts write the summit's position in place of its offset."""
    is_bound = sample.repeats(summit, start) or sample.has_coordinates(summit + 1, start, end)
    is_inside = sample.lies_within(summit, start, end)
    return is_inside and not is_bound and sample.has_coordinates(summit, start, end)


def _are_samples(sample: FirstRows, signal: int) -> bool:
    """A p-value is on one side of its q-value in every row; a sample's signal is not."""
    pairs = list(zip(sample.amounts(signal + 1), sample.amounts(signal + 2), strict=True))
    return 0.2 < sum(pvalue < qvalue for pvalue, qvalue in pairs) / len(pairs) < 0.8


def _mostly_fit(sample: FirstRows, summit: int, start: int, end: int) -> bool:
    return sample.fits_as_offset(summit, start, end) > 0.5


def _is_lopsided(sample: FirstRows, summit: int, start: int, end: int) -> bool:
    places = [
        value(row, summit) / length
        for row in sample.rows
        if value(row, summit) >= 0 and (length := value(row, end) - value(row, start)) > 0
    ]
    if len(places) < _ENOUGH_ROWS or len(set(sample.cells(summit))) < FEW_ROWS:
        return False
    return not _MIDDLE[0] <= statistics.median(places) <= _MIDDLE[1]


def summit_objection(sample: FirstRows, summit: int, start: int, end: int) -> str:
    """Why whole numbers in narrowPeak's tenth column are not summits, if they are not."""

    def is_at_edge(row: Row) -> bool:
        offset, length = value(row, summit), value(row, end) - value(row, start)
        return 0 <= offset < _EDGE or offset >= length

    if len(sample.rows) < _ENOUGH_ROWS:
        return ""
    if sample.fits_as_offset(summit, start, end) < _MIDDLE[1]:
        cause = "often points outside of the peaks"
    elif _is_lopsided(sample, summit, start, end) and sample.fraction(is_at_edge) > 0.1:
        cause = "points to one end of the peaks, as counts or overlaps would"
    else:
        return ""
    return (
        f"column {summit + 1} {cause}, so the centres were taken; if it holds the summits, give "
        f"--summit-column {summit + 1}"
    )


def _with_counts(sample: FirstRows, bed: Layout) -> Layout:
    """Whole numbers from the seventh column on, of which the tenth may fit as summits."""
    start, end, other, summit = (bed.chromosome + offset for offset in (1, 2, 6, 9))
    is_counts = all(map(sample.has_counts, range(other, summit + 1)))
    if not is_counts or sample.has_coordinates(other + 1, start, end):
        return bed
    if not sample.has_offsets(summit) or _is_lopsided(sample, summit, start, end):
        return bed
    caveat = (
        f"columns {other + 1} to {summit + 1} were taken for counts, and the peaks' centres were "
        "used; if they are narrowPeak's, give --peak-format narrowPeak"
    )
    return replace(bed, summit_caveat=caveat)
