"""Lays the user's options over what a peak file shows."""

from dataclasses import replace

import numpy as np

from mces.core.peak_reading import FILE_ORDER, NO_COLUMN, PeakReading, split_direction
from mces.errors import InputError
from mces.io.peaks import bed, shapes
from mces.io.peaks.layouts import FirstRows, Layout, Row, Scale, Summit, cell, column_name
from mces.io.peaks.ranking import scale_of
from mces.io.peaks.summits import with_bounds

_LEAST_COLUMNS = {"bed12": 12, "narrowPeak": 10, "broadPeak": 9, "gappedPeak": 15, "macs": 8}
_LEAST_COLUMNS |= {"seacr": 6, "clipper": 8, "idr": 8, "remap": 8, "homer": 4, "gff": 7}


def find_column(wanted: str, headings: Row, width: int, option: str, source: str) -> int:
    """By its heading, or else by its number from 1."""
    for alike in (str, lambda heading: heading.lstrip("# ").casefold()):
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


def layout_of_format(name: str, sample: FirstRows, found: Layout | None) -> Layout:
    """The format's own columns. `found` is what the file shows, and tells where they begin."""
    margin = min(next(i for i, text in enumerate(row) if text) for row in sample.rows)
    if found and found.format.lower().startswith(name) and name not in ("bed", "table"):
        return found  # with what its headings tell
    if name in ("regions", "gem"):
        columns = list(filter(sample.has_words, range(margin, margin + 4)))
        if not columns:
            raise _not_of_format(name, sample, "no column has regions such as chr1:101-200")
        is_found = found and found.chromosome == columns[0] and found.start is None
        layout = found if found and is_found else shapes.regions_layout(sample, columns[0])
        return replace(layout, format="GEM events") if name == "gem" else layout
    if name == "table" and found and found.format in ("table", "table of summits"):
        return found
    is_bed_like = found and found.start == found.chromosome + 1
    first = found.chromosome if found and is_bed_like and name != "homer" else margin
    if sample.width - first < (least := _LEAST_COLUMNS.get(name, 3)):
        raise _not_of_format(name, sample, f"it has {sample.width - first} columns, not {least}")
    layout = _by_position(name, sample, first)
    if not sample.spans(layout.start or 0, layout.end or 0):
        places = " and ".join(str((own or 0) + 1) for own in (layout.start, layout.end))
        raise _not_of_format(name, sample, f"columns {places} hold no start and end")
    return layout


def _by_position(name: str, sample: FirstRows, first: int) -> Layout:
    start, end, label, score, strand, seventh = range(first + 1, first + 7)
    bed3 = Layout(format="table", chromosome=first, start=start, end=end)
    is_graph = sample.width == score and sample.has_numbers(label)
    bed6 = replace(bed3, format="BED", name=label, strength=score, strand=strand)
    bed6 = replace(bed6, name=None, strength=label) if is_graph else bed6
    signal = bed.with_signal(sample, bed6, seventh)
    narrow = replace(signal, format="narrowPeak", summit=first + 9)
    return {
        "table": bed3,
        "bed": bed6,
        "bed12": replace(bed6, format="BED12", blocks=first + 9, is_spliced=True),
        "narrowPeak": narrow,
        "broadPeak": replace(signal, format="broadPeak"),
        "gappedPeak": bed.gapped_layout(sample, bed6),
        "macs": shapes.macs_layout(sample, bed3),
        "homer": shapes.homer_layout(first),
        "seacr": shapes.seacr_layout(bed3),
        "sicer": replace(bed6, format="SICER islands") if is_graph else shapes.sicer_layout(bed3),
        "clipper": bed.clipper_layout(bed6),
        "idr": replace(
            narrow if sample.fits_as_offset(first + 9, start, end) > 0.9 else signal,
            format="IDR peaks",
        ),
        "remap": replace(bed6, format="ReMap peaks", summit=seventh, summit_kind=Summit.THICK),
        "gff": shapes.gff_layout(first),
    }[name]


def _not_of_format(name: str, sample: FirstRows, cause: str) -> InputError:
    return InputError(f"{sample.source}: it does not fit --peak-format {name}: {cause}")


def chosen_layout(layout: Layout, sample: FirstRows, headings: Row, reading: PeakReading) -> Layout:
    if reading.one_based is not None:
        layout = replace(layout, first_base=int(reading.one_based))
    if reading.summit_column:
        layout = _with_summit(layout, sample, headings, reading.summit_column)
    if reading.rank_by:
        layout = _with_ranking(layout, sample, headings, reading.rank_by)
    return layout


def _column(sample: FirstRows, headings: Row, wanted: str, option: str) -> int:
    return find_column(wanted, headings, max(sample.width, len(headings)), option, sample.source)


def _with_summit(layout: Layout, sample: FirstRows, headings: Row, wanted: str) -> Layout:
    blocks = layout.blocks if layout.is_spliced else None
    settled = replace(layout, summit=None, summit_doubt="", summit_caveat="", blocks=blocks)
    if wanted == NO_COLUMN:
        return settled
    column = _column(sample, headings, wanted, "--summit-column")
    bounded, start, end = with_bounds(sample, layout)
    if column == layout.summit and layout.summit_kind is not Summit.THICK:
        kind = layout.summit_kind
    elif bounded.lies_within(column, start, end) or sample.has_words(column):
        kind = Summit.POSITION
    elif bounded.fits_as_offset(column, start, end) >= 0.5:
        kind = Summit.OFFSET
    else:
        raise InputError(
            f"{sample.source}: {column_name(headings, column)} cannot be the --summit-column: "
            f"its values, such as {sample.cells(column)[0][:40]!r}, are neither positions within "
            "the peaks nor offsets from their starts"
        )
    return replace(settled, summit=column, summit_kind=kind)


def _with_ranking(layout: Layout, sample: FirstRows, headings: Row, rank_by: str) -> Layout:
    layout = replace(layout, is_rank_chosen=True, rank_doubt="", rank_caveat="")
    if rank_by == FILE_ORDER and FILE_ORDER not in headings:
        return replace(layout, strength=None, strength_name=FILE_ORDER)
    wanted, is_high = split_direction(rank_by)
    column = _column(sample, headings, wanted, "--rank-by")
    words = set(sample.cells(column)) - {"", ".", "NA", "NaN", "nan"}
    is_own = column == layout.strength
    if words and all(np.isnan(sample.values(column))) and not (is_own and layout.has_lists):
        raise InputError(
            f"{sample.source}: {column_name(headings, column)} holds text, such as "
            f"{min(words)[:40]!r}; give --rank-by a column of numbers"
        )
    heading = cell(headings, column)
    scale = layout.scale if is_own else scale_of(heading, Scale.UNKNOWN)
    return replace(
        layout,
        strength=column,
        strength_name=heading or (layout.strength_name if is_own else f"column {column + 1}"),
        scale=scale if is_high is None else Scale.HIGH if is_high else Scale.LOW,
        has_lists=layout.has_lists and is_own,
    )
