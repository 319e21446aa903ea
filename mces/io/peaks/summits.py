"""Columns that could be summits, though neither a heading nor the format says so."""

from dataclasses import replace

from mces.io.peaks.layouts import FirstRows, Layout, Row, cell, column_name, value
from mces.io.peaks.words import point, span

_MOST_COLUMNS = 60


def with_bounds(sample: FirstRows, layout: Layout) -> tuple[FirstRows, int, int]:
    """The rows, and their columns of start and end, which are added where a word holds both."""
    if layout.start is not None and layout.end is not None:
        return sample, layout.start, layout.end
    width, rows = sample.width + _MOST_COLUMNS, []  # past any heading over empty cells
    for row in sample.rows:
        word = cell(row, layout.chromosome)
        region = span(word) or point(word)
        rows.append([*row, *[""] * (width - len(row)), *(region[1:3] if region else ())])
    return replace(sample, rows=rows), width, width + 1


def with_stray_summit(sample: FirstRows, header: Row, layout: Layout) -> Layout:
    """A lone column of positions inside the peaks may be summits, or sites of something else."""
    if layout.summit is not None or layout.summit_doubt or layout.has_points or sample.are_few:
        return layout
    width = min(sample.width, _MOST_COLUMNS)
    sample, start, end = with_bounds(sample, layout)

    def is_inside(column: int) -> bool:
        return sample.nearly_all(lambda r: value(r, start) <= value(r, column) <= value(r, end))

    def is_elsewhere(row: Row, column: int) -> bool:
        bounds = value(row, start), value(row, end)
        return all(abs(value(row, column) - own) > 1 for own in (*bounds, sum(bounds) / 2))

    inside = [c for c in range(width) if c not in (start, end) and is_inside(c)]
    if len(inside) != 1 or not sample.has_coordinates(inside[0], start, end):
        return layout
    (column,) = inside
    is_bound = any(sample.has_coordinates(c, start, end) for c in {column - 1, column + 1} - {end})
    if is_bound or not sample.mostly(lambda row: is_elsewhere(row, column)):
        return layout
    found, place = f"{column_name(header, column)} lies within the peaks", column + 1
    if cell(header, column):
        caveat = f"{found}, and was not used; if it holds summits, give --summit-column {place}"
        return replace(layout, summit_caveat=caveat)
    doubt = (
        f"{found}, and has no heading; give --summit-column {place} if it holds the summits, or "
        "--summit-column none to take the centres"
    )
    return replace(layout, summit_doubt=doubt)
