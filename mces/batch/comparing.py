"""Keeps a comparison of the inbox's finished inputs current."""

import hashlib
import json
import logging
import os
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from mces.batch.common import COMMON_ROLES
from mces.batch.fingerprints import Stamp
from mces.batch.inbox import Item
from mces.batch.request import Request
from mces.batch.state import Compared
from mces.batch.table import Row
from mces.batch.workspace import COMPARED, HOME, Workspace
from mces.core.comparing import COMPARING_OPTIONS
from mces.core.options import Execution, Method
from mces.errors import InputError, McesError
from mces.output.folders import COMPARISON, check_destination

if TYPE_CHECKING:
    from mces.output.comparing.comparison import Comparison

log = logging.getLogger("mces")

_TOO_FEW = "It needs two finished inputs."


def keep_compared(items: Sequence[Item], request: Request, workspace: Workspace) -> Row | None:
    """What there is to tell, if anything. With nothing new, no input is read."""
    state, folder = workspace.state, request.results / COMPARED
    earlier, signature = state.compared, _signature(items, request, workspace)
    is_there = os.path.exists(folder / COMPARISON.index_file)  # noqa: PTH110 (never raises)
    if earlier.signature == signature and (earlier.note or is_there):
        return None
    if len(items) < 2:
        stale = f" {COMPARED}/ holds an earlier one." * (earlier.is_own and is_there)
        state.compared = replace(earlier, signature=signature, note=_TOO_FEW + stale)
        return Row(COMPARED, "done", folder=COMPARED, note=state.compared.note) if stale else None
    try:
        check_destination(folder, earlier.is_own or request.force, COMPARISON)
        state.compared = Compared(is_own=True)  # stored before the work, in case of a kill
        with workspace.scratch():
            comparison = _compare(items, request)
        if _have_changed(items):
            return None
        comparison.save(folder, force=True, report=request.report)
    except Exception as error:  # the inputs' own results must still be listed
        log.debug("The failure came from here:", exc_info=True)
        if _have_changed(items):
            return None
        cause = str(error) if isinstance(error, McesError) else f"{type(error).__name__}: {error}"
        lasting = signature if isinstance(error, InputError) else ""  # others are tried again
        state.compared = replace(state.compared, signature=lasting, note=f"It failed: {cause}")
        return Row(COMPARED, "failed", note=f"the comparison failed: {cause}")
    state.compared = Compared(signature=signature, is_own=True)
    scanned, sequences = comparison._facts["run"]["scanned"], comparison._facts["sequences"]
    note = f"{len(items)} samples; {scanned:,} of their {sequences:,} sequences were new."
    # What concerns one file was told with that file's own result.
    paths = tuple(str(item.paths["test"]) for item in items)
    notes = [note, *(f"Warning: {own}" for own in comparison.warnings if not own.startswith(paths))]
    return Row(COMPARED, "done", folder=COMPARED, note=" ".join(notes))


def _options(request: Request) -> dict[str, Any]:
    return {name: value for name, value in request.keywords.items() if name in COMPARING_OPTIONS}


def _signature(items: Sequence[Item], request: Request, workspace: Workspace) -> str:
    """Of all that decides the comparison. Controls play no part in it."""
    contents = {
        os.fsencode(item.name).hex(): {
            role: file.sha256
            for role, file in workspace.state.inputs[item.name].files.items()
            if role.split()[0] in ("test", *COMMON_ROLES)
        }
        for item in items
    }
    options = _options(request) | {"exclude": None, "seed": None}
    deciding = contents, options, request.known_words, request.report
    return hashlib.sha256(json.dumps(deciding, sort_keys=True).encode()).hexdigest()


def _have_changed(items: Sequence[Item]) -> bool:
    return any(
        Stamp.of(path) != item.stamps[role] for item in items for role, path in item.paths.items()
    )


def _compare(items: Sequence[Item], request: Request) -> "Comparison":
    from mces.known.library import require_library
    from mces.workflows.comparing.arguments import named_sources
    from mces.workflows.comparing.pipeline import Motifs, run_comparison
    from mces.workflows.comparing.study import Samples

    given = request.keywords
    sources = named_sources([item.paths["test"] for item in items], has_columns=False)
    # --no-report turns JASPAR off for the inputs' own results, but a comparison needs it.
    library = require_library(given.get("known") or None, given.get("taxon"))
    running = {own.name: given[own.name] for own in fields(Execution) if own.name in given}
    return run_comparison(
        Samples(sources, os.fspath(given["genome"]) if given.get("genome") else None),
        Motifs(library, cache=request.results / HOME / "scores"),
        Method(**_options(request)),
        Execution.of(**running),
    )
