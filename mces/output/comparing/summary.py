"""Each sample's leading groups, for the terminal and the page."""

from collections.abc import Sequence

from mces.core.comparing import SIGNIFICANT
from mces.io.tables import one_line
from mces.output.comparing.effects import ComparedMotif, Effects, Row

SHOWN = 5


def leading_groups(
    motifs: Sequence[ComparedMotif], effects: Effects
) -> list[tuple[str, list[Row]]]:
    """A title and its rows, for each sample or for each end of a signed column."""
    titles = [(name, sample, 1) for sample, name in enumerate(effects.samples)]
    if len(titles) == 1:
        titles = [(f"High in {titles[0][0]}", 0, 1), (f"Low in {titles[0][0]}", 0, -1)]
    return [
        (title, [effects.row(motifs, own, at) for own in effects.leading(motifs, at, sign)[:SHOWN]])
        for title, at, sign in titles
    ]


def summary_text(motifs: Sequence[ComparedMotif], effects: Effects) -> str:
    if not effects.is_significant.any():
        return f"No motif differs significantly (q < {SIGNIFICANT})."
    lines = [("sample", f"leading groups with q < {SIGNIFICANT} (z)")]
    lines += [
        (title, ", ".join(f"{row.motif.name} ({row.z:.1f})" for row in rows) or "none")
        for title, rows in leading_groups(motifs, effects)
    ]
    width = max(len(one_line(title)) for title, _ in lines)
    return "\n".join(f"{one_line(title):{width}}  {one_line(text)}" for title, text in lines)
