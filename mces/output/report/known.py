"""The groups of enriched known motifs, as the pages show them."""

from collections.abc import Sequence

from markupsafe import Markup

from mces.io.tables import scientific
from mces.known.enriched import EnrichedMotif, groups_of, parse_matrix, shown_id
from mces.motif import Motif
from mces.output.report import drawings
from mces.output.report.templating import render
from mces.output.report.view import EnrichmentView

_IN_SIGHT = 12  # groups that stand alone; the others are a click away


class Section:
    """What known.html reads. `found` are a run's motifs, each linked to the group of its name."""

    def __init__(self, enrichment: EnrichmentView, found: Sequence[Motif] = ()) -> None:
        self.known, self.notes = enrichment.known or {}, enrichment._details["notes"]
        self._matrices = enrichment._details["matrices"]
        self.groups = groups_of(enrichment.motifs)
        self._numbers = {group: number for number, group in enumerate(self.groups, 1)}
        by_id = {motif.known_id: motif.group for motif in enrichment.motifs}
        self.links = {
            motif.id: self.groups[by_id[name]].best
            for motif in found
            if motif.matches and (name := shown_id(motif.matches[0].id)) in by_id
        }
        self.enriched = sum(motif.is_significant for motif in enrichment.motifs)
        linked = {best.group for best in self.links.values()}
        significant = [own for own in self.groups.values() if own.best.is_significant]
        self.enriched_groups = len(significant)
        alone = [own.best.group for own in significant if not own.best.rides_on][:_IN_SIGHT]
        in_sight = linked.union(alone)
        self.first = [own for name, own in self.groups.items() if name in in_sight]
        self.rest = [own for own in significant if own.best.group not in in_sight]

    def anchor(self, group: str) -> str:
        return f"group_{self._numbers[group]}"

    def found_as(self, group: str) -> list[str]:
        return [name for name, best in self.links.items() if best.group == group]

    def logo(self, motif: EnrichedMotif, scale: float) -> Markup:
        text = self._matrices.get(motif.known_id)
        return (
            drawings.logo(parse_matrix(text), motif.known_name, scale=scale) if text else Markup()
        )


def notebook_groups(enrichment: EnrichmentView) -> str:
    values = {"result": enrichment, "draw": drawings, "scientific": scientific}
    return render("notebook_groups.html", section=Section(enrichment), **values)
