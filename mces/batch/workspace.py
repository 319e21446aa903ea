"""The results' folder while one run holds it: its lock, state, scratch and folders' names."""

import contextlib
import fcntl
import itertools
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from mces.batch.index import write_index
from mces.batch.state import StateFile
from mces.batch.table import Row, write_table
from mces.errors import OptionError, OutputError
from mces.output.folders import RESULT, remove_abandoned_drafts, result_name, short_name

# No result's folder can have these names, since those end in `_mces`.
TABLE = "batch.tsv"
INDEX = "index.html"
COMPARED = "compare"
HOME = ".mces-batch"
_SCRATCH = re.compile(r"mces-batch-[0-9a-f]{12}")


class Workspace:
    def __init__(self, results: Path) -> None:
        self._results = results
        self._file = StateFile(results / HOME / "state.json")
        self.state = self._file.state

    def serve(self, inbox: Path, force: bool) -> None:
        """Two inboxes would replace each other's results wherever they share a name."""
        results = self._results.resolve()
        earlier = Path(os.path.normpath(results / self.state.inbox))
        if self.state.inputs and not force and earlier.is_dir() and not earlier.samefile(inbox):
            raise OptionError(
                f"{self._results} holds the results of {earlier}; name another folder with -o, "
                f"or use --force once if {inbox} takes that inbox's place"
            )
        self.state.inbox = os.path.relpath(inbox.resolve(), results)

    def clear_up(self) -> None:
        """Removes what a killed run has left."""
        remove_abandoned_drafts(self._results)
        self._remove_scratch()

    def save(self) -> None:
        self._file.save()

    def show(self, rows: Sequence[Row], report: bool, compare: bool) -> None:
        write_table(self._results / TABLE, rows, self._results / HOME / "table.new")
        # An earlier page must not go stale.
        if report or os.path.exists(self._results / INDEX):  # noqa: PTH110
            compared = (COMPARED, self.state.compared) if compare else None
            draft = self._results / HOME / "index.new"
            write_index(self._results / INDEX, rows, TABLE, compared, draft)

    def has_result(self, folder: str) -> bool:
        return bool(folder) and os.path.exists(self._results / folder / RESULT.index_file)  # noqa: PTH110

    def free_folder(self, name: str) -> str:
        """The name that `mces run` would choose, unless another input or a file has that."""
        # Some file systems take A and a for the same.
        taken = {entry.folder.casefold() for entry in self.state.inputs.values()}
        numbered = (f"{name[:60]}.{number}" for number in itertools.count(2))
        folders = map(result_name, itertools.chain([short_name(name), name], numbered))
        return next(
            folder
            for folder in folders
            if folder.casefold() not in taken and not (self._results / folder).is_file()
        )

    @contextlib.contextmanager
    def scratch(self) -> Iterator[None]:
        """Gathers temporary files in a folder that the state names before it exists."""
        usual = tempfile.tempdir
        folder = Path(tempfile.gettempdir(), f"mces-batch-{secrets.token_hex(6)}")
        self.state.scratch.append(str(folder))
        try:
            self.save()
            folder.mkdir(0o700)
            tempfile.tempdir = str(folder)
            yield
        finally:
            tempfile.tempdir = usual
            self._remove_scratch()

    def _remove_scratch(self) -> None:
        folders = [name for name in self.state.scratch if _SCRATCH.fullmatch(Path(name).name)]
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
        # The tasks of a killed run may still be writing there.
        self.state.scratch = list(filter(os.path.exists, folders))


@contextlib.contextmanager
def open_workspace(results: Path) -> Iterator[Workspace | None]:
    """None if another run holds it. The kernel ends the lock with the process, however it ends."""
    try:
        (results / HOME).mkdir(parents=True, exist_ok=True)
        with (results / HOME / "lock").open("ab") as lock:  # not inherited by tasks
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                workspace = None
            else:
                workspace = Workspace(results)
            yield workspace
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(
            f"{results}: cannot keep a batch here: {error.strerror or error}"
        ) from error
