"""report.html, and a result's table in a notebook."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
from markupsafe import Markup

from mces.core.matrices import reverse_complement
from mces.core.options import DEFAULT_SIZE
from mces.io.tables import scientific
from mces.motif import Motif
from mces.output.report import drawings
from mces.output.report.command import repeating_command
from mces.output.report.directness import verdict
from mces.output.report.known import Section
from mces.output.report.pair_panels import pair_panels
from mces.output.report.templating import render
from mces.output.report.view import EnrichmentView, ResultView, RunView
from mces.sites.pairs.pair import Pair

_CONTROLS = {
    None: "the same sequences, shuffled with their trinucleotide counts kept",
    "genome": "drawn from the genome, matched in length and GC content and clear of the peaks",
    "flanks": "the flanks of the peaks",
}
_FILES = {
    "motifs.tsv": "a row for each motif",
    "matches.tsv": "the known motifs that each resembles",
    "enriched.tsv": "a row for each known motif",
    "pairs.tsv": "the spacings that the motifs keep",
    "sites.tsv": "every site in the test sequences",
    "sites.bed": "the same, in genome coordinates",
    "sites.sorted.bed": "the same as a track, for IGV, tabix and bedToBigBed",
    "motifs.meme": "matrices for FIMO and Tomtom",
    "motifs.homer": "matrices for HOMER",
    "motifs.jaspar": "matrices for Biopython and others",
}


def report_page(
    result: ResultView,
    files: Sequence[str],
    enrichment: EnrichmentView | None = None,
    pairs: Iterable[Pair] | None = None,
) -> bytes:
    """`files` lie beside the page."""
    values = _page(result, files, "run")
    return render(
        "report.html",
        **values,
        verdict=verdict(result.motifs, values["origin"]),
        section=enrichment and Section(enrichment, result.motifs),
        found=result.motifs,
        panels=None if pairs is None else pair_panels(pairs),
        reverse=lambda matrix: reverse_complement(np.array(matrix)),
        aligned_logos=_aligned_logos,
    ).encode()


def enrichment_page(enrichment: EnrichmentView, files: Sequence[str]) -> bytes:
    values = _page(enrichment, files, "enrich")
    return render("enrichment.html", **values, section=Section(enrichment), found=()).encode()


def _page(result: RunView, files: Sequence[str], command: str) -> dict[str, Any]:
    test, control = result.inputs["test"], result.inputs["control"]
    made = control.get("background") if control else None
    is_given = control and not made
    return _common(result) | {
        "title": PurePath(test["name"]).name,
        "test": test,
        "control": control,
        "control_text": PurePath(control["name"]).name if is_given else _CONTROLS[made],
        "size": result.parameters.get("size") or DEFAULT_SIZE,
        "both_strands": result.parameters["strand"] == "both",
        "origin": "summit" if test.get("peaks", {}).get("has_summits") else "centre",
        "command": repeating_command(result, command),
        "files": {name: content for name, content in _FILES.items() if name in files},
    }


def notebook_table(result: ResultView) -> str:
    return render("notebook.html", **_common(result))


def _common(result: RunView) -> dict[str, Any]:
    return {"result": result, "draw": drawings, "scientific": scientific}


def _aligned_logos(motif: Motif) -> list[Markup]:
    """Of the motif and then its matches, on one grid."""
    rows = [
        (motif.matrix, motif.consensus, 0),
        *((m.matrix, m.name, m.offset) for m in motif.matches),
    ]
    first = min(offset for _, _, offset in rows)
    columns = max(offset + len(matrix) for matrix, _, offset in rows) - first
    return [
        drawings.logo(matrix, label, before=offset - first, columns=columns, scale=0.65)
        for matrix, label, offset in rows
    ]
