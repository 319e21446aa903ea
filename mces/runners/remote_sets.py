"""Has tasks cut the sets that lie on a cluster's file systems into blocks."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

from mces.dataset.intake import Intake, SetSummary
from mces.dataset.pieces import Caution, File, Joined, is_worth_a_look, plan_pieces
from mces.errors import JobError, McesError
from mces.io.remote.files import Entry, many_calls, open_input
from mces.io.remote.listing import list_parts
from mces.io.splits import HEAD_BYTES
from mces.jobs.intake import IntakeJob
from mces.runners.launcher import Launcher

log = logging.getLogger("mces")


class ListedSet(NamedTuple):
    name: str
    intake: Intake
    files: list[File]


class TakenIn(NamedTuple):
    summaries: list[SetSummary]
    folder: str  # of the blocks
    offsets: dict[int, int]


def list_set(uri: str, intake: Intake) -> ListedSet:
    """Finds a typing error before a job is started for it."""
    entries = list_parts(uri)

    def look(entry: Entry) -> File:
        name = uri if len(entries) == 1 and uri.endswith(f"/{entry.name}") else entry.uri
        wanted = HEAD_BYTES if is_worth_a_look(entry.size, intake.block_size) else 0
        if not wanted and entry is not entries[0]:
            return File(name, entry.uri, entry.size, b"")
        with open_input(entry.uri, name) as stream:  # which also shows that it may be read
            return File(name, entry.uri, entry.size, stream.read(wanted))

    with many_calls() as pool:
        return ListedSet(uri, intake, list(pool.map(look, entries)))


def take_in_remote(
    launcher: Launcher, sets: Sequence[ListedSet], parent: str, pieces_before: int
) -> TakenIn:
    """One job, unless its first attempt proves too bold. The blocks go under `parent`."""
    cautions = [Caution()] * len(sets)
    while True:
        plans = [
            (name, intake, plan_pieces(files, intake.block_size, caution))
            for (name, intake, files), caution in zip(sets, cautions, strict=True)
        ]
        places = [(which, n) for which, plan in enumerate(plans) for n in range(len(plan[2]))]
        numbers = {place: number for number, place in enumerate(places, pieces_before + 1)}
        folder = f"{parent}/pieces-{pieces_before}-{sum(map(sum, cautions))}"
        lines = [b"%d %d %d" % (*place, number) for place, number in numbers.items()]
        found = dict(launcher.run_on_lines(IntakeJob, (folder, plans), lines))
        if len(found) != len(sets):
            raise JobError(f"{len(found)} of the {len(sets)} inputs were read")
        outcomes = [found[which] for which in range(len(sets))]
        for which, outcome in enumerate(outcomes):
            if isinstance(outcome, McesError):
                raise outcome
            if isinstance(outcome, Caution):
                log.info("  %s: reading it again, as %s", sets[which].name, outcome.reason)
                cautions[which] = Caution(*map(max, cautions[which], outcome))
        if all(isinstance(outcome, Joined) for outcome in outcomes):
            offsets = {number: found[which].offsets[n] for (which, n), number in numbers.items()}
            return TakenIn([outcome.summary for outcome in outcomes], folder, offsets)
