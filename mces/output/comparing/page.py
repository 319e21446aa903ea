"""The page of a comparison, and its view in a notebook."""

import base64
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mces.core.comparing import SIGNIFICANT
from mces.io.tables import scientific
from mces.output.comparing.effects import ComparedMotif, Effects, Row
from mces.output.comparing.heatmap import draw_heatmap, shown_motifs
from mces.output.comparing.summary import leading_groups
from mces.output.folders import COMPARISON, list_files
from mces.output.report import drawings
from mces.output.report.command import command_line
from mces.output.report.templating import render


def write_report(
    folder: Path,
    motifs: Sequence[ComparedMotif],
    effects: Effects,
    bins: Effects | None,
    facts: dict[str, Any],
) -> None:
    figures = draw_heatmap(motifs, effects, bins, ["svg", "pdf"]) if motifs else {}
    for suffix, content in figures.items():
        (folder / f"heatmap.{suffix}").write_bytes(content)
    page = render(
        "compare.html",
        facts=facts,
        heatmap=_inline(figures),
        leading=leading_groups(motifs, effects),
        groups=_groups(motifs, effects),
        motif_count=len(motifs),
        differing=len(
            {motifs[own].group for own in np.flatnonzero(effects.is_significant.any(1)).tolist()}
        ),
        significant=SIGNIFICANT,
        files=[*list_files(folder), COMPARISON.index_file],
        command=_command(facts),
        draw=drawings,
        scientific=scientific,
    )
    (folder / "report.html").write_bytes(page.encode())


def notebook_view(
    motifs: Sequence[ComparedMotif], effects: Effects, bins: Effects | None, warnings: Sequence[str]
) -> str:
    figures = draw_heatmap(motifs, effects, bins, ["svg"]) if motifs else {}
    return render("compare_notebook.html", heatmap=_inline(figures), warnings=warnings)


def _inline(figures: dict[str, bytes]) -> str:
    """So that the page can be sent on alone."""
    if not figures:
        return ""
    return f"data:image/svg+xml;base64,{base64.b64encode(figures['svg']).decode()}"


def _groups(motifs: Sequence[ComparedMotif], effects: Effects) -> list[list[Row]]:
    """The heatmap's groups. Each member comes with the sample in which it is strongest."""
    members = defaultdict(list)
    # A gain goes before the equal loss of a second sample.
    strongest = (np.abs(effects.z) + 1e-6 * np.sign(effects.z)).argmax(1)
    for motif, sample in enumerate(strongest.tolist()):
        members[motifs[motif].group].append(effects.row(motifs, motif, sample))
    shown = [motifs[own].group for own in shown_motifs(motifs, effects)]
    return [sorted(members[group], key=lambda row: -abs(row.z)) for group in shown]


def _command(facts: dict[str, Any]) -> str:
    options, known = dict(facts["parameters"]), facts["known"]
    options["by"] = options["by"] and ",".join(options["by"])
    options["seed"] = options["seed"] if options["discover"] else None
    if known:
        options["known"] = (
            None if known["name"].startswith("JASPAR ") and not known["is_file"] else known["name"]
        )
    return command_line("compare", [own["name"] for own in facts["inputs"]], options)
