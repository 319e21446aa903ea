"""Cuts a cluster's files into blocks, many tasks at once. Only summaries go back to the driver."""

import functools
import pickle
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from mces.dataset.pieces import join_pieces, survey_piece
from mces.io.remote.causes import FileSystemError
from mces.jobs.base import Job, upload_block


class IntakeJob(Job):
    """A line is the numbers of a set, of a piece in that set, and of that piece among all.

    The blocks go to the cluster as files, because later jobs give one task to a file, and a task's
    own output is a single one. Another attempt writes the same bytes under the same names.
    """

    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, tuple[int, Any]]]:
        destination, sets = self.settings
        which, place, number = map(int, line.split())
        _name, intake, pieces = sets[which]
        outcome: Any
        try:
            with self.showing_life(), self.cluster_files() as files:
                store = functools.partial(upload_block, files, destination)
                outcome = survey_piece(pieces[place], number, intake, store)
        except FileSystemError as error:
            if not error.is_lasting:
                raise
            outcome = error
        yield which, (place, outcome)

    def reducer(self, which: int, outcomes: Iterable[tuple[int, Any]]) -> Iterator[tuple[int, Any]]:
        name, intake, pieces = self.settings[1][which]
        with tempfile.TemporaryDirectory(prefix="mces-") as folder, self.showing_life():
            for place, outcome in outcomes:  # they come in any order, and may not fit in memory
                Path(folder, str(place)).write_bytes(pickle.dumps(outcome, protocol=5))
            spilled = (Path(folder, str(place)).read_bytes() for place in range(len(pieces)))
            joined = join_pieces(name, intake, pieces, map(pickle.loads, spilled))
        yield which, joined


if __name__ == "__main__":
    IntakeJob.run()
