"""Pairs of motifs on a page: a panel for each two motifs and orientation."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from mces.io.tables import scientific
from mces.output.report import drawings
from mces.output.report.templating import render
from mces.sites.pairs.pair import Pair

_IN_A_NOTEBOOK = 10  # panels
_ARROWS = {"F": "→", "R": "←"}


class Panel(NamedTuple):
    pairs: list[Pair]  # best first
    ranks: list[int]

    @property
    def arrows(self) -> list[str]:
        return [_ARROWS[letter] for letter in self.pairs[0].orientation]

    @property
    def is_echo(self) -> bool:
        """Whether better pairs have all its sites."""
        return all(pair.same_sites_as for pair in self.pairs)

    def chart(self) -> Markup:
        """Bars for the counts, darker where significant, and a line for chance."""
        best = self.pairs[0]
        gaps = best.least_gap + np.arange(len(best.counts))
        bounds = np.append(gaps, gaps[-1] + 1) - 0.5
        chart = drawings.Chart(bounds[0], bounds[-1], max(*best.counts, *best.expected_counts, 1))
        is_marked = np.isin(gaps, [pair.gap for pair in self.pairs])
        chart.bars(bounds, (best.counts * ~is_marked).tolist())
        chart.bars(bounds, (best.counts * is_marked).tolist(), "#b34700")
        chart.outline(bounds, best.expected_counts)
        step = next(step for step in (2, 5, 10, 20, 50, 100, 250) if len(gaps) <= 6 * step)
        ticks = {gap: str(gap) for gap in range(0, gaps[-1] + 1, step)}
        return chart.finish(ticks, "gap (bp)", "pairs", "{:,.0f}")


def pair_panels(pairs: Iterable[Pair]) -> list[Panel]:
    panels: dict[Any, Panel] = {}
    for rank, pair in enumerate(pairs, 1):
        panel = panels.setdefault((pair.first, pair.second, pair.orientation), Panel([], []))
        panel.pairs.append(pair)
        panel.ranks.append(rank)
    return list(panels.values())


def notebook_pairs(pairs: Sequence[Pair], warnings: Sequence[str]) -> str:
    panels = pair_panels(pairs)
    shown = [panel for panel in panels if not panel.is_echo][:_IN_A_NOTEBOOK]
    values = {"draw": drawings, "scientific": scientific, "warnings": warnings}
    return render("pairs_notebook.html", panels=shown, hidden=len(panels) - len(shown), **values)
