"""One run over the inbox: decides what each input needs, and takes them in turn."""

import contextlib
import logging
import os
from collections.abc import Callable
from dataclasses import replace

from mces.batch.attempt import attempt
from mces.batch.comparing import keep_compared
from mces.batch.fingerprints import Fingerprint, Stamp, checksum
from mces.batch.inbox import Item, Listing, list_inbox
from mces.batch.request import Request
from mces.batch.state import Entry
from mces.batch.table import Row
from mces.batch.workspace import INDEX, TABLE, Workspace, open_workspace
from mces.errors import OutputError
from mces.io.tables import one_line

log = logging.getLogger("mces")


def run_batch(request: Request, tell: Callable[[Row], None]) -> None:
    """Does what is new, and calls `tell` with each result and each failure as it comes."""
    _list(request)  # a mistyped inbox must leave no folder behind
    with open_workspace(request.results) as workspace:
        if workspace is None:
            log.info("Another run is at work in %s", request.results)
            return
        workspace.serve(request.inbox, request.force)
        workspace.clear_up()
        _Run(request, workspace, tell).finish()


def _list(request: Request) -> Listing:
    return list_inbox(
        request.inbox, request.common_files(), [request.results / n for n in (TABLE, INDEX)]
    )


class _Run:
    def __init__(self, request: Request, workspace: Workspace, tell: Callable[[Row], None]) -> None:
        self._request, self._workspace, self._tell = request, workspace, tell
        self._entries = workspace.state.inputs
        self._options = request.deciding_options()
        self._listing = _list(request)
        self._tried: set[str] = set()  # once in a run, or a file that keeps changing would hold it
        self._has_failed_to_compare = False
        # A genome or a common control is read once, and not again for each new input.
        self._checksums: dict[Stamp | None, str | None] = {
            file.stamp: file.sha256
            for entry in self._entries.values()
            for file in entry.files.values()
            if file.stamp and file.sha256
        }

    def finish(self) -> None:
        try:
            # Listing anew finds what came meanwhile, for which overlapping runs did not stay.
            while any(map(self._work_on, self._queue())) or self._compare():
                self._listing = _list(self._request)
        except KeyboardInterrupt:
            self._tried.clear()
            with contextlib.suppress(OutputError):
                self._show(self._rows())
            raise
        for name in self._absent():
            if not self._workspace.has_result(self._entries[name].folder):
                del self._entries[name]
        self._workspace.save()
        rows = self._rows()
        self._show(rows)
        for row in rows:
            if row.state == "waiting":
                log.info("%s: waits for a later run: %s", one_line(row.input), row.note)

    def _compare(self) -> bool:
        """False if there was nothing to do. It waits for a sample that is being replaced."""
        states = [(item, self._state(item)) for item in self._listing.items]
        is_unsettled = any(
            state == "waiting" and self._row(item, state).folder for item, state in states
        )
        if not self._request.compare or is_unsettled or self._has_failed_to_compare:
            return False
        done = [item for item, state in states if state == "done"]
        row = keep_compared(done, self._request, self._workspace)
        self._workspace.save()
        if row:
            self._has_failed_to_compare = row.state != "done"
            self._tell(row)
        return row is not None

    def _show(self, rows: list[Row]) -> None:
        self._workspace.show(rows, self._request.report, self._request.compare)

    def _queue(self) -> list[Item]:
        """What an earlier run did not finish comes last: it may be what got that run killed."""

        def place(item: Item) -> int:
            entry = self._entries.get(item.name)
            return {"retry": 1, "started": 2}.get(entry.outcome, 0) if entry else 0

        return sorted((i for i in self._listing.items if self._state(i) == "queued"), key=place)

    def _state(self, item: Item) -> str:
        entry = self._entries.get(item.name, Entry())
        if self._is_current(entry, item):
            return entry.outcome
        if item.name in self._tried:
            return entry.outcome if entry.outcome in ("failed", "retry") else "waiting"
        recent = any(s and s.is_recent(self._request.settle) for s in item.stamps.values())
        return "waiting" if recent else "queued"

    def _is_current(self, entry: Entry, item: Item) -> bool:
        """Decided without reading a file."""
        stamps = {role: file.stamp for role, file in entry.files.items()}
        if stamps != item.stamps or entry.options != self._options:
            return False
        if entry.outcome == "failed":
            # A file can become readable without changing, as when its reader joins a group.
            unread = [item.paths[role] for role, file in entry.files.items() if not file.sha256]
            return not any(os.access(path, os.R_OK) for path in unread)
        return entry.outcome == "done" and self._workspace.has_result(entry.folder)

    def _work_on(self, item: Item) -> bool:
        """False if the input was only touched."""
        earlier = self._entries.get(item.name, Entry())
        files = {role: self._fingerprint(item, role, earlier) for role in item.paths}
        same = _content(files) == _content(earlier.files) and earlier.options == self._options
        if same and earlier.outcome == "done" and self._workspace.has_result(earlier.folder):
            self._entries[item.name] = replace(earlier, files=files)
            return False

        log.info("Working on %s", one_line(item.name))
        self._tried.add(item.name)
        self._entries[item.name] = replace(
            earlier, outcome="started", options=self._options, files=files, note="", finished=""
        )
        with contextlib.suppress(OutputError):  # reported at the end, so that it holds up no input
            self._show(self._rows(running=item))
        entry = self._entries[item.name] = attempt(item, self._request, self._workspace)
        self._workspace.save()
        known = same and entry.outcome == earlier.outcome == "failed" and entry.note == earlier.note
        if entry.outcome != "started" and not known:
            self._tell(self._row(item, entry.outcome))
        return True

    def _fingerprint(self, item: Item, role: str, earlier: Entry) -> Fingerprint:
        stamp, known = item.stamps[role], earlier.files.get(role)
        if known and known.sha256 and known.stamp == stamp:
            return known
        if stamp not in self._checksums:
            self._checksums[stamp] = checksum(item.paths[role]) if stamp else None
        return Fingerprint(stamp, self._checksums[stamp])

    def _absent(self) -> set[str]:
        return self._entries.keys() - {item.name for item in self._listing.items}

    def _rows(self, running: Item | None = None) -> list[Row]:
        absent = self._absent()
        rows = {
            name: Row(name, "removed", e.first_motif, e.evalue, e.folder, finished=e.finished)
            for name, e in self._entries.items()
            if name in absent and self._workspace.has_result(e.folder)
        }
        for name in self._listing.unused_controls:
            rows[name] = Row(name, "unused", note="it is named as a control, but serves no peaks")
        for item in self._listing.items:
            rows[item.name] = self._row(item, "running" if item is running else self._state(item))
        return sorted(rows.values())

    def _row(self, item: Item, state: str) -> Row:
        entry = self._entries.get(item.name, Entry())
        control = item.paths.get("control")
        row = Row(item.name, state, control=control.name if control else self._request.made_control)
        if self._workspace.has_result(entry.folder):
            row = row._replace(
                first_motif=entry.first_motif, evalue=entry.evalue, folder=entry.folder
            )
        if state == "waiting":
            return row._replace(
                note="it, or a file that it needs, has only just changed (see --settle)"
            )
        if state == entry.outcome:
            return row._replace(finished=entry.finished, note=entry.note)
        return row


def _content(files: dict[str, Fingerprint]) -> dict[str, str | None]:
    return {role: file.sha256 for role, file in files.items()}
