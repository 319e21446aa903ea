"""What the pages read of a result. `Result` imports the pages, so they cannot import it."""

from typing import Any, Protocol

from mces.motif import Motif


class ResultView(Protocol):
    @property
    def motifs(self) -> tuple[Motif, ...]: ...
    @property
    def parameters(self) -> dict[str, Any]: ...
    @property
    def inputs(self) -> dict[str, Any]: ...
    @property
    def run(self) -> dict[str, Any]: ...
    @property
    def known(self) -> dict[str, Any] | None: ...
