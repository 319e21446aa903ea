"""Motif discovery in ChIP-seq peaks.

The names in `__all__` are the public interface. Everything else may change.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

from mces.errors import InputError, JobError, McesError, OptionError, OutputError
from mces.version import VERSION as __version__

if TYPE_CHECKING:
    from mces.known.enriched import EnrichedMotif
    from mces.matches import Match, Matches
    from mces.motif import KnownMatch, Motif
    from mces.output.comparing.comparison import Comparison
    from mces.output.enrichment import Enrichment
    from mces.output.pair_table import PairTable
    from mces.result import Result, Site
    from mces.sites.pairs.pair import Pair
    from mces.workflows.compare import compare
    from mces.workflows.discover import discover
    from mces.workflows.enrich import enrich
    from mces.workflows.exact_search import pms, stems
    from mces.workflows.pairs import pairs
    from mces.workflows.queries import read_motifs
    from mces.workflows.scan import scan
    from mces.workflows.site_table import SiteTable

__all__ = [
    "Comparison",
    "EnrichedMotif",
    "Enrichment",
    "InputError",
    "JobError",
    "KnownMatch",
    "Match",
    "Matches",
    "McesError",
    "Motif",
    "OptionError",
    "OutputError",
    "Pair",
    "PairTable",
    "Result",
    "Site",
    "SiteTable",
    "__version__",
    "compare",
    "discover",
    "enrich",
    "pairs",
    "pms",
    "read_motifs",
    "scan",
    "stems",
]

# In a checkout's root this folder shadows an installed mces, which alone has the extension
# and the jobs. Look there too.
if not os.path.isdir(os.path.join(__path__[0], "jobs")):  # noqa: PTH112, PTH118
    __path__ = importlib.import_module("pkgutil").extend_path(__path__, __name__)

# Loaded on first use, so that `mces --help` and a job's tasks do not pay for them.
_HOMES = {
    "Comparison": "output.comparing.comparison",
    "compare": "workflows.compare",
    "EnrichedMotif": "known.enriched",
    "Enrichment": "output.enrichment",
    "enrich": "workflows.enrich",
    "KnownMatch": "motif",
    "Match": "matches",
    "Matches": "matches",
    "discover": "workflows.discover",
    "Pair": "sites.pairs.pair",
    "PairTable": "output.pair_table",
    "pairs": "workflows.pairs",
    "scan": "workflows.scan",
    "SiteTable": "workflows.site_table",
    "read_motifs": "workflows.queries",
    "pms": "workflows.exact_search",
    "stems": "workflows.exact_search",
    "Motif": "motif",
    "Result": "result",
    "Site": "result",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mces' has no attribute {name!r}")
    return getattr(importlib.import_module(f"mces.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
