"""What the pages read of a result. `Result` imports the pages, so they cannot import it."""

from typing import Any, Protocol

from mces.known.enriched import EnrichedMotif
from mces.motif import Motif


class RunView(Protocol):
    @property
    def parameters(self) -> dict[str, Any]: ...
    @property
    def inputs(self) -> dict[str, Any]: ...
    @property
    def run(self) -> dict[str, Any]: ...
    @property
    def known(self) -> dict[str, Any] | None: ...


class ResultView(RunView, Protocol):
    @property
    def motifs(self) -> tuple[Motif, ...]: ...


class EnrichmentView(RunView, Protocol):
    @property
    def motifs(self) -> tuple[EnrichedMotif, ...]: ...
    @property
    def _details(self) -> dict[str, Any]: ...
