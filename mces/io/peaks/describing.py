"""Says in one line how a peak file was read."""

from mces.core.peak_reading import FILE_ORDER
from mces.io.peaks.layouts import Scale, Summit, column_name
from mces.io.peaks.reading import NO_SUMMIT, Peaks


def describe_reading(peaks: Peaks, is_ranked: bool) -> str:
    layout = peaks.layout
    ranking = _ranking(peaks) if is_ranked else "none"
    return (
        f"{layout.format}; first base {layout.first_base}; centre: {_centre(peaks)}; "
        f"ranking: {ranking}"
    )


def _centre(peaks: Peaks) -> str:
    layout, rows = peaks.layout, peaks.rows
    if layout.has_points or (rows.ends - rows.starts <= 1).all():
        return "each peak's one base"
    if layout.summit is None or (rows.summits == NO_SUMMIT).all():
        return "the middle of each peak" + "'s blocks" * bool(peaks.exons)
    if layout.summit_kind is Summit.THICK:
        thick = f"the middle of columns {layout.summit + 1} and {layout.summit + 2}"
        return thick + ", or of the longest block" * (layout.format == "gappedPeak")
    kind = "position" if layout.summit_kind is Summit.POSITION else "offset"
    return f"the summit's {kind} in {column_name(peaks.headings, layout.summit)}"


def _ranking(peaks: Peaks) -> str:
    layout = peaks.layout
    if layout.strength is None:
        return "the file's order" if layout.strength_name == FILE_ORDER else "none"
    place, name = f"column {layout.strength + 1}", layout.strength_name[:40]
    direction = "lowest" if layout.scale is Scale.LOW else "highest"
    return f"{place}{f' ({name})' * (name != place)}, {direction} first"
