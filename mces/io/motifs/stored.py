"""Motifs as their files give them."""

from dataclasses import dataclass, field, replace

from mces.arrays import Floats
from mces.core.matrices import UNIFORM
from mces.errors import InputError

MOST_MOTIFS = 100_000
WIDEST = 200
USUAL_SITES = 20  # what MEME assumes where a file does not say


@dataclass(frozen=True, kw_only=True)
class StoredMotif:
    id: str
    name: str
    matrix: Floats  # probabilities
    sites: float = USUAL_SITES
    homer_threshold: float | None = None
    family: str = ""
    taxon: str = ""


@dataclass(frozen=True)
class MotifFile:
    source: str
    motifs: list[StoredMotif]
    background: Floats = field(default_factory=UNIFORM.copy)
    both_strands: bool = True
    is_file: bool = True
    without_matrix: int = 0  # CIS-BP lists the motifs that it may not pass on

    def checked(self) -> "MotifFile":
        """With at least one motif, and an id of its own and a name for each."""
        if not self.motifs:
            why = "; its tables have no rows" if self.without_matrix else ""
            raise InputError(f"{self.source}: there are no motifs in it{why}")
        self.check_count()
        taken: set[str] = set()
        unique = []
        for number, motif in enumerate(self.motifs, 1):
            identifier = motif.id or f"motif_{number}"
            while identifier in taken:
                identifier += f"_{number}"
            taken.add(identifier)
            unique.append(replace(motif, id=identifier, name=motif.name or identifier))
        return replace(self, motifs=unique)

    def check_count(self) -> None:
        if len(self.motifs) > MOST_MOTIFS:
            raise InputError(f"{self.source}: it has more than the limit of {MOST_MOTIFS:,} motifs")
