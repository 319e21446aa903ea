"""Tells a peak table's columns, and its way of counting, from its header."""

import re
from dataclasses import replace

from mces.io.peaks.bed import encode_layout, summit_objection, with_blocks, with_thick
from mces.io.peaks.layouts import FirstRows, Layout, Row, Summit, cell, column_name
from mces.io.peaks.ranking import heading_key, ranked_by, ranked_by_heading
from mces.io.peaks.summits import with_bounds

# Less case and punctuation. The first that a table has is taken. V4, V7 and V10 are what R calls
# the columns of a narrowPeak file.
_HEADINGS = {
    "chromosome": (
        "chr chrom chromosome seqnames seqname chromname contig seqid region chromosomename "
        "chromosomescaffoldname peakchr peakchrom scaffold"
    ),
    "start": "start chromstart startpos peakstart startposition begin regionstart from",
    "end": "end chromend endpos peakend endposition stop regionend to",
    "point": "abssummit summit peaksummit summitpos summitposition position pos",
    "summit": "abssummit summit peaksummit summitoffset summitpos relativesummit pointsource",
    "name": "name peakid peakname id geneid v4",
    "strand": "strand peakstrand",
    "length": "length width",
}
_HOMER = re.compile(r"(?i)peakid\b|mergepeaks|findpeaks.?score|normalized.?tag.?count")
_FROM_ONE = {"seqnames", "abssummit", "conc", "geneid"}  # R, MACS, DiffBind and SAF
_NARROW_PEAK = {"peak": {"signalvalue", "pvalue", "qvalue"}, "v10": {"v7"}}
_SUMMIT = re.compile(r"summit|apex|(peak)?max(imum)?(pos|loc)|pos(ition)?ofmax|^peakmax$")
_AT_THE_SUMMIT = re.compile(
    r"log|val|score|height|signal|pileup|cov|count|reads|tags|fold|fdr|dist|tss|num|^nsummit|summits"
)
# These are summits only if they lie within the peaks.
_POSITION = re.compile(r"(peak)?(pos|position|loc|location|cent(er|re)|mode)|peak")


def layout_by_headings(sample: FirstRows, header: Row) -> tuple[Layout, Row] | None:
    """With the header as it lies over the cells: R writes no heading over its row names."""
    is_short = len(header) == len(sample.rows[0]) - 1
    for aligned in [["", *header]] * is_short + [header]:
        if layout := _layout(sample, aligned):
            return layout, aligned
    return None


def _columns(keys: list[str], role: str) -> list[int]:
    return [keys.index(key) for key in _HEADINGS[role].split() if key in keys]


def _layout(sample: FirstRows, header: Row) -> Layout | None:
    keys = list(map(heading_key, header))
    chromosomes, starts, ends = (_columns(keys, role) for role in ("chromosome", "start", "end"))
    if not (chromosomes and starts and ends):
        return _points(sample, header, keys)
    chromosome, start, end = chromosomes[0], starts[0], ends[0]
    if not sample.spans(start, end):
        return None  # as HOMER's header is left on a file that was converted to BED

    is_homer = any(map(_HOMER.search, header))
    is_macs = {"foldenrichment", "length"} <= set(keys)
    from_one = is_homer or not _FROM_ONE.isdisjoint(keys)
    if (lengths := _columns(keys, "length")) and not is_homer:
        from_one = sample.counts_both_ends(lengths[0], start, end)
    layout = Layout(
        format="HOMER peaks" if is_homer else "MACS table" if is_macs else "table",
        chromosome=chromosome,
        start=start,
        end=end,
        first_base=int(from_one),
    )
    layout = with_headed_columns(sample, header, layout)
    if "thickstart" not in keys:
        return layout
    thick = keys.index("thickstart")
    # PyRanges heads any BED-like file so.
    if thick == chromosome + 6 and (encode := encode_layout(sample, layout)):
        return encode
    if layout.summit is None:
        layout = with_thick(sample, layout, thick)
    return with_blocks(sample, layout, keys.index("blockcount")) if "blockcount" in keys else layout


def _points(sample: FirstRows, header: Row, keys: list[str]) -> Layout | None:
    chromosomes, points = _columns(keys, "chromosome"), _columns(keys, "point")
    if not (chromosomes and points) or _columns(keys, "start") or _columns(keys, "end"):
        return None
    if not sample.has_numbers(points[0]) or sample.has_words(chromosomes[0]):
        return None
    layout = Layout(
        format="table of summits",
        chromosome=chromosomes[0],
        start=points[0],
        end=points[0],
        has_points=True,
        first_base=1,
    )
    return with_headed_columns(sample, header, layout)


def with_headed_columns(sample: FirstRows, header: Row, layout: Layout) -> Layout:
    """The name, strand, summit and strength, where a heading shows them."""
    keys = list(map(heading_key, header))
    names = [column for column in _columns(keys, "name") if column != layout.chromosome]
    layout = replace(
        layout,
        name=next(iter(names), layout.name),
        strand=next(iter(_columns(keys, "strand")), layout.strand),
    )
    if not layout.has_points:
        layout = _with_summit(sample, header, keys, layout)
    if {"ip", "qlg10"} <= set(keys):
        return ranked_by(replace(layout, format="GEM events"), header, keys.index("ip"))
    return ranked_by_heading(sample, header, layout) or layout


def _with_summit(sample: FirstRows, header: Row, keys: list[str], layout: Layout) -> Layout:
    sample, start, end = with_bounds(sample, layout)

    def at(column: int) -> Layout:
        kind = Summit.RANK if layout.format == "MACS table" else Summit.OFFSET
        is_position = keys[column] == "abssummit" or sample.lies_within(column, start, end)
        if is_position or sample.has_words(column):
            kind = Summit.POSITION
        return replace(layout, summit=column, summit_kind=kind)

    def fits(column: int) -> bool:
        is_inside = sample.lies_within(column, start, end) or sample.has_words(column)
        return is_inside or sample.fits_as_offset(column, start, end) > 0.5

    for column in filter(sample.has_numbers, _columns(keys, "summit")):
        return at(column)
    for key, company in _NARROW_PEAK.items():  # alone, "peak" may number the rows
        if key in keys and company & set(keys) and sample.has_offsets(column := keys.index(key)):
            objection = summit_objection(sample, column, start, end) if key == "v10" else ""
            return replace(layout, summit_caveat=objection) if objection else at(column)
    others = [(c, key) for c, key in enumerate(keys) if c not in (layout.chromosome, start, end)]
    found = [c for c, key in others if _SUMMIT.search(key) and not _AT_THE_SUMMIT.search(key)]
    found = list(filter(fits, found)) or [
        c for c, key in others if _POSITION.fullmatch(key) and sample.lies_within(c, start, end)
    ]
    if len(found) == 2 and re.sub("start", "end", keys[found[0]]) == cell(keys, found[0] + 1):
        return replace(layout, summit=found[0], summit_kind=Summit.THICK)
    if len(found) > 1 and len({at(column).summit_kind for column in found}) < len(found):
        listed = " or ".join(column_name(header, column) for column in found[:6])
        doubt = f"the summit could be in {listed}; give --summit-column one of them, or none"
        return replace(layout, summit_doubt=doubt)
    return at(found[0]) if found else layout
