"""Runs a few of the driver's functions in tasks, so that their data stays on the cluster."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mces.errors import InputError, OptionError
from mces.io.remote.causes import FileSystemError
from mces.jobs.base import Job


class ErrandJob(Job):
    """The settings are functions of the cluster's files and a scratch folder. A line picks one.

    An error that another attempt would meet again is returned, for the driver to raise.
    """

    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, Any]]:
        with (
            self.showing_life(),
            self.cluster_files() as files,
            tempfile.TemporaryDirectory(prefix="mces-") as scratch,
        ):
            try:
                outcome = self.settings[int(line)](files, Path(scratch))
            except (InputError, OptionError, FileSystemError) as error:
                if isinstance(error, FileSystemError) and not error.is_lasting:
                    raise
                outcome = error
        yield int(line), outcome


if __name__ == "__main__":
    ErrandJob.run()
