"""Tells a peak table's columns, and its way of counting, from its header."""

import re

from mces.io.peaks.layouts import FirstRows, Layout, Row, Summit, cell
from mces.io.peaks.shapes import encode_layout

# Less case and punctuation. The first that a table has is taken. V4, V7 and V10 are what R calls
# the columns of a narrowPeak file.
_HEADINGS = {
    "chromosome": "chr chrom chromosome seqnames seqname chromname contig seqid region",
    "start": "start chromstart startpos peakstart startposition begin",
    "end": "end chromend endpos peakend endposition stop",
    "summit": "abssummit summit peaksummit summitoffset summitpos relativesummit pointsource",
    "name": "name peakid peakname id geneid v4",
    "strand": "strand",
    "strength": (
        "foldenrichment signalvalue signal normalizedtagcount peakscore score foldchange "
        "log10pvalue pileup stat conc v7"
    ),
    "length": "length width",
}
_HOMER = re.compile(r"(?i)peakid\b|mergepeaks|findpeaks.?score|normalized.?tag.?count")
_FROM_ONE = {"seqnames", "abssummit", "conc", "geneid"}  # R, MACS, DiffBind and SAF
_NARROW_PEAK = {"peak": {"signalvalue", "pvalue", "qvalue"}, "v10": {"v7"}}


def layout_by_headings(sample: FirstRows, header: Row) -> Layout | None:
    # R writes no heading over its row names.
    is_short = len(header) == len(sample.rows[0]) - 1
    return (_layout(sample, ["", *header]) if is_short else None) or _layout(sample, header)


def _layout(sample: FirstRows, header: Row) -> Layout | None:
    keys = [re.sub(r"\((?!p).*|[^a-z0-9]", "", heading.lower()) for heading in header]

    def columns(role: str) -> list[int]:
        return [keys.index(key) for key in _HEADINGS[role].split() if key in keys]

    if not all(map(columns, ("chromosome", "start", "end"))):
        return None
    chromosome, start, end = (columns(role)[0] for role in ("chromosome", "start", "end"))
    if not sample.spans(start, end):
        return None  # as HOMER's header is left on a file that was converted to BED

    is_homer = any(map(_HOMER.search, header))
    is_macs = {"foldenrichment", "length"} <= set(keys)
    from_one = is_homer or not _FROM_ONE.isdisjoint(keys)
    if columns("length") and not is_homer:
        from_one = sample.counts_both_ends(columns("length")[0], start, end)
    summit = next(filter(sample.has_numbers, columns("summit")), None)
    kind = Summit.RANK if is_macs else Summit.OFFSET
    if cell(keys, summit) == "abssummit" or sample.lies_within(summit, start, end):
        kind = Summit.POSITION
    for key, company in _NARROW_PEAK.items():  # alone, "peak" may number the rows
        if summit is None and key in keys and company & set(keys):
            summit = keys.index(key) if sample.has_offsets(keys.index(key)) else None
    strength = next(filter(sample.has_scores, columns("strength")), None)
    layout = Layout(
        format="HOMER peaks" if is_homer else "MACS table" if is_macs else "table",
        chromosome=chromosome,
        start=start,
        end=end,
        first_base=int(from_one),
        summit=summit,
        summit_kind=kind,
        name=next(iter(columns("name")), None),
        strand=next(iter(columns("strand")), None),
        strength=strength,
        strength_name=cell(header, strength),
    )
    if cell(keys, chromosome + 6) == "thickstart":  # PyRanges heads any BED-like file so
        return encode_layout(sample, layout) or layout
    return layout
