"""Which column tells how strong a peak is, and whether its high or its low values are strong."""

import re
from dataclasses import replace

import numpy as np

from mces.arrays import Floats
from mces.io.cells import number
from mces.io.peaks.layouts import FirstRows, Layout, Row, Scale, cell, column_name

_P = r"(p|pval|pvalue|pvalues|pv|minp|minpval)"
_Q = r"(adj|adjusted)?(q|qval|qvalue|fdr|idr|evalue|p|pval|pvalue)(adj|adjusted|bh)?"
_LOG = r"(neg|minus|nlog|x)?(10)?(log|lg)(10|2)?"
_FOLD = r"(avg)?(log2?)?(fc|fold|foldchange|ratio)|(fold)?enrichment|enrichmentscore"
_AMOUNT = (
    r"(peak|summit|max|total|mean|avg|norm|normalized|normalised|read|tag|chip|ip)*"
    r"(height|signal|intensity|strength|coverage|counts?|reads|tags|score|pileup|auc|value)"
    r"|(log2?)?(cpm|rpm|rpkm|fpkm|tpm)|basemean|z|zscore"
)
# Whole headings, less case and punctuation, from the best. R calls narrowPeak's signalValue V7.
_STRENGTHS = [
    *[(key, Scale.HIGH) for key in ("foldenrichment", "signalvalue", "signal")],
    *[("normalizedtagcount", Scale.HIGH), ("peakscore", Scale.SCORE), ("score", Scale.SCORE)],
    *[("foldchange", Scale.HIGH), ("log10pvalue", Scale.LOGARITHM)],
    *[("pileup", Scale.HIGH), ("stat", Scale.HIGH), ("conc", Scale.HIGH), ("v7", Scale.SCORE)],
    *[(_P, Scale.PVALUE), (f"{_LOG}{_P}(summit)?|{_P}{_LOG}", Scale.LOGARITHM)],
    *[(_Q, Scale.PVALUE), (f"{_LOG}{_Q}(summit)?|{_Q}{_LOG}", Scale.LOGARITHM)],
    *[(_FOLD, Scale.HIGH), (_AMOUNT, Scale.SCORE), ("(peak)?rank", Scale.LOW)],
]
_NAMES_PVALUE = re.compile(r"(?i)(?<![a-z])([pq][-_. ]?val|padj|fdr)")
_NO_STRENGTH = re.compile(
    r"(?i)length|width|size|dist|start|end$|(?<![a-z])(id|gc|cpg|pos|tss|no)(?![a-z])|position"
    r"|index|number|cluster|group|strand|chr|summit$|offset"
)
_MOST_COLUMNS = 60  # that are looked at; a matrix of single cells has thousands
_TINY = 1e-6  # no score but a p-value is ever so small
_SIGNIFICANT = 0.1


def heading_key(heading: str) -> str:
    """
    >>> heading_key("-log10(pvalue)"), heading_key("Start (hg19)")
    ('log10pvalue', 'start')
    """
    return re.sub(r"\((?![pq]|fdr).*|[^a-z0-9]", "", heading[:200].lower())


def scale_of(heading: str, otherwise: Scale) -> Scale:
    if _NAMES_PVALUE.search(heading) and "%" in heading:
        return Scale.LOW
    key = heading_key(heading)
    for pattern, scale in _STRENGTHS:
        if re.fullmatch(pattern, key):
            return scale
    if _NAMES_PVALUE.search(heading):
        return Scale.LOGARITHM if re.search("log|lg", key) else Scale.PVALUE
    return otherwise


def is_strength_heading(heading: str) -> bool:
    return any(re.fullmatch(pattern, heading_key(heading)) for pattern, _ in _STRENGTHS)


def ranked_by_heading(sample: FirstRows, header: Row, layout: Layout) -> Layout | None:
    """None if no heading is that of a strength."""
    keys = list(map(heading_key, header))

    def has_values(column: int, scale: Scale) -> bool:
        if scale in (Scale.PVALUE, Scale.LOGARITHM):  # the best can be 0, or below it
            return any(own != -1 and not np.isnan(own) for own in sample.values(column))
        if keys[column] == "stat" and "pvalue" in keys and min(sample.values(column)) < 0:
            return False  # of a two-sided test, where both ends are strong
        return sample.has_scores(column) and not _has_lists(sample, column, layout)

    for pattern, scale in _STRENGTHS:
        for column, key in enumerate(keys):
            if re.fullmatch(pattern, key) and has_values(column, scale):
                return ranked_by(layout, header, column)
    named = [column for column, heading in enumerate(header) if _NAMES_PVALUE.search(heading)]
    if len(named) == 1 and has_values(named[0], Scale.PVALUE):
        return ranked_by(layout, header, named[0])
    return None


def ranked_by(layout: Layout, header: Row, column: int) -> Layout:
    scale = scale_of(header[column], Scale.UNKNOWN)
    return replace(
        layout, strength=column, strength_name=header[column], scale=scale, rank_caveat=""
    )


def can_be_strength(sample: FirstRows, header: Row, layout: Layout, column: int) -> bool:
    """Not if it is text, a list, a position or a length, or is headed as something else."""
    taken = (layout.chromosome, layout.start, layout.end, layout.summit, layout.strand)
    is_id = column == layout.name and (cell(header, column) or sample.are_distinct(column))
    if column in taken or is_id or all(np.isnan(sample.values(column))):
        return False
    if _NO_STRENGTH.search(cell(header, column)) or _has_lists(sample, column, layout):
        return False
    if layout.start is None or layout.end is None:
        return True
    if not sample.are_few and sample.repeats(column, layout.chromosome):
        return False
    span = layout.start, layout.end
    is_length = not sample.are_few and sample.has_lengths(column, *span)
    return not (is_length or sample.has_coordinates(column, *span))


def _has_lists(sample: FirstRows, column: int, layout: Layout) -> bool:
    """As `bedtools merge` writes them. A list of two looks like a decimal comma."""
    cells = sample.cells(column)
    if any(re.search(r"\.\d*,\d*\.|,\d{1,2},|\d{4},\d+,", text) for text in cells):
        return True
    commas = [text.count(",") for text in cells]
    is_named = layout.name is not None and not sample.has_numbers(layout.name)
    return is_named and any(commas) and commas == [n.count(",") for n in sample.cells(layout.name)]


def with_rivals(sample: FirstRows, header: Row, layout: Layout) -> Layout:
    """Names the other columns that could rank the peaks, should the ranking column be of no use."""
    rivals = []
    for column in range(min(sample.width, _MOST_COLUMNS)):
        cells = [text.partition(",")[0] or text for text in sample.cells(column)]
        values = sample.amounts(column)
        is_numeric = 2 * sum(np.isfinite(list(map(number, cells)))) > len(cells)
        if column == layout.strength or not (is_numeric and sample.varies(column)):
            continue
        is_rising = values == sorted(values)
        is_row_number = is_rising and sample.has_counts(column)
        is_listed = _has_lists(sample, column, layout)
        if is_row_number or not (is_listed or can_be_strength(sample, header, layout, column)):
            continue
        is_best_first = is_rising if sample.has_probabilities(column) else _is_falling(values)
        if is_best_first and not sample.are_few and not is_listed:
            return layout  # the file's order is a ranking
        rivals.append(column_name(header, column))
    if not rivals:
        return layout
    listed = ", ".join(rivals[:6]) + f" and {len(rivals) - 6} more" * (len(rivals) > 6)
    return replace(
        layout,
        rank_doubt=f"nothing shows which peaks are the strongest, though there are numbers in "
        f"{listed}; give --rank-by COLUMN:high or COLUMN:low, or --rank-by order if the strongest "
        "come first",
    )


def _is_falling(values: list[float]) -> bool:
    return values == sorted(values, reverse=True)


def with_direction(layout: Layout, values: Floats) -> Layout:
    """Its scale is then HIGH or LOW. It takes all of the file's values, which may be sorted."""
    known = values[~np.isnan(values)]
    if layout.strength is None or layout.scale in (Scale.HIGH, Scale.LOW):
        return layout
    if not len(known) or known.min() == known.max():
        return replace(layout, scale=Scale.LOW if layout.scale is Scale.PVALUE else Scale.HIGH)
    place = layout.strength + 1
    scale, is_clear = _direction(layout, known)
    if scale is None:
        return replace(
            layout,
            strength=None,
            rank_doubt=f"column {place} could hold p-values or scores, so it is not clear which "
            f"peaks are the strongest; give --rank-by {place}:low or {place}:high",
        )
    caveat = (
        f"the highest values of column {place} were taken for the strongest; if they are "
        f"p-values or ranks, give --rank-by {place}:low"
    )
    return replace(layout, scale=scale, rank_caveat=layout.rank_caveat if is_clear else caveat)


def _direction(layout: Layout, values: Floats) -> tuple[Scale | None, bool]:
    """None if the values leave it open; and whether they leave no room for the other."""
    lowest, highest = values.min(), values.max()
    are_fractions = lowest >= 0 and highest <= 1
    if layout.scale in (Scale.PVALUE, Scale.LOGARITHM):
        if highest <= 0 or (layout.scale is Scale.PVALUE and highest <= 1):
            return Scale.LOW, True
        may_be_percent = layout.scale is Scale.PVALUE and "fdr" in layout.strength_name.lower()
        return None if may_be_percent else Scale.HIGH, True
    if not are_fractions or np.isin(values, (0, 1)).all():
        are_ranks = len(values) > 20 and (np.sort(values) == 1 + np.arange(len(values))).all()
        return None if highest <= 0 else Scale.HIGH, not are_ranks
    if np.mean((values > 0) & (values < _TINY)) > _SIGNIFICANT * np.mean(values > 0):
        return Scale.LOW, True
    if layout.scale is Scale.UNKNOWN or np.median(values) < _SIGNIFICANT:
        return None, True
    return Scale.HIGH, False
