"""Lays the user's options over what a peak file shows."""

from dataclasses import replace

from mces.core.peak_reading import FILE_ORDER, NO_COLUMN, PeakReading, split_direction
from mces.errors import InputError
from mces.io.peaks.layouts import FirstRows, Layout, Row, Summit


def find_column(wanted: str, headings: Row, width: int, option: str, source: str) -> int:
    """By its heading, or else by its number from 1."""
    for alike in (str, str.casefold):
        places = [at for at, heading in enumerate(headings) if alike(heading) == alike(wanted)]
        if len(places) > 1:
            numbers = " and ".join(str(place + 1) for place in places)
            raise InputError(
                f"{source}: columns {numbers} are each headed {wanted!r}; give {option} a number"
            )
        if places:
            return places[0]
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    shown = ", ".join(repr(heading[:40]) for heading in headings[:30] if heading)
    has = f"the headings are {shown}" if shown else "it has no headings"
    raise InputError(
        f"{source}: there is no column {wanted!r} for {option}; {has}, and the columns are "
        f"numbered 1 to {width}"
    )


def chosen_layout(
    layout: Layout, sample: FirstRows, headings: Row, reading: PeakReading, source: str
) -> Layout:
    width = max(map(len, [headings, *sample.rows]))
    if reading.one_based is not None:
        layout = replace(layout, first_base=int(reading.one_based))
    if reading.summit_column == NO_COLUMN:
        layout = replace(layout, summit=None)
    elif reading.summit_column:
        summit = find_column(reading.summit_column, headings, width, "--summit-column", source)
        is_position = sample.lies_within(summit, layout.start or 0, layout.end or 0)
        kind = Summit.POSITION if is_position else Summit.OFFSET
        layout = replace(layout, summit=summit, summit_kind=kind)
    if reading.rank_by == FILE_ORDER:
        layout = replace(layout, strength=None)
    elif reading.rank_by:
        wanted, is_high = split_direction(reading.rank_by)
        column = find_column(wanted, headings, width, "--rank-by", source)
        layout = replace(
            layout, strength=column, strength_name=wanted, is_high_strong=is_high is not False
        )
    return layout
