"""One attempt at one input: finds its motifs and saves them, unless it changes meanwhile."""

import datetime
import logging
from dataclasses import replace

import mces
from mces.batch.fingerprints import Fingerprint, Stamp, checksum
from mces.batch.inbox import Item
from mces.batch.request import Request
from mces.batch.state import Entry
from mces.batch.workspace import Workspace
from mces.errors import InputError, McesError
from mces.io.tables import scientific
from mces.output.folders import check_destination

log = logging.getLogger("mces")


def attempt(item: Item, request: Request, workspace: Workspace) -> Entry:
    """The input's entry with its outcome. That stays "started" if a file was still changing."""
    entries = workspace.state.inputs
    try:
        if item.problem:
            raise InputError(item.problem)
        entry = entries[item.name]
        folder = request.results / (entry.folder or workspace.free_folder(item.name))
        check_destination(folder, bool(entry.folder) or request.force)
        entry = entries[item.name] = replace(entry, folder=folder.name)
        with workspace.scratch():
            paths = item.paths["test"], item.paths.get("control")
            result = mces.discover(*paths, **request.keywords_for("control" in item.paths))
        files = _if_intact(item, entry, result)
        if files is None:
            return entry
        result.save(folder, force=True, report=request.report)
    except Exception as error:  # even a fault of ours must not hold up the other inputs
        log.debug("The failure came from here:", exc_info=True)
        entry = entries[item.name]
        if _if_intact(item, entry, None) is None:
            return entry
        outcome = "failed" if _lies_in_the_files(item, error) else "retry"
        return replace(entry, outcome=outcome, note=_cause(item, error), finished=_now())
    return replace(
        entry,
        outcome="done",
        files=files,
        note=" ".join(result.warnings),
        finished=_now(),
        first_motif=result.motifs[0].consensus if result.motifs else "none",
        evalue=scientific(result.motifs[0].log10_evalue) if result.motifs else "",
    )


def _if_intact(
    item: Item, entry: Entry, result: "mces.Result | None"
) -> dict[str, Fingerprint] | None:
    """The files' present fingerprints, if they were the same before, while and after reading."""
    files = {}
    for role, path in item.paths.items():
        before = entry.files[role]
        files[role] = replace(before, stamp=Stamp.of(path))
        if files[role] == before:
            continue
        # A mere touch or chmod must not cost hours of work.
        read = result.inputs[role]["sha256"] if result and role in result.inputs else before.sha256
        if not (result and before.sha256 == read == checksum(path)):
            return None
    return files


def _lies_in_the_files(item: Item, error: Exception) -> bool:
    """Any other fault can be mended without a change that the batch would see."""
    named = any(str(path) in str(error) for path in item.paths.values())
    return named and isinstance(error, InputError)


def _cause(item: Item, error: Exception) -> str:
    """Starts with the input's path, whichever file or job was at fault."""
    cause, path = str(error), item.paths["test"]
    if not isinstance(error, McesError):
        cause = f"{type(error).__name__}: {cause} (--debug shows where)"
    return cause if cause.startswith((f"{path}:", f"{path},")) else f"{path}: {cause}"


def _now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
