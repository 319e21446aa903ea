"""A result's folder appears whole or not at all, and never takes the place of other files."""

import contextlib
import ctypes
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mces.errors import OutputError


class Kind(NamedTuple):
    """A kind of folder that mces writes. Its index names the format and lists the files."""

    noun: str
    index_file: str
    format: str


RESULT = Kind("result", "result.json", "mces-result")
SIMULATION = Kind("simulation", "truth.json", "mces-simulation")
# What file browsers leave behind in any folder that they show.
_LITTER = {".DS_Store", "Thumbs.db"}


def check_destination(folder: Path, force: bool, kind: Kind = RESULT) -> None:
    """Raises unless a result could be saved there now."""
    try:
        target = folder.resolve()
        if target.exists():
            _check_replaceable(folder, force, kind)
        if target == Path.cwd():
            raise OutputError(f"{folder}: this is the current folder; name a new one with -o")
        ancestor = next(parent for parent in target.parents if parent.exists())
        _new_draft(ancestor).rmdir()
    except OSError as error:
        raise _cannot_write(folder, error) from None


@contextlib.contextmanager
def whole_folder(folder: Path, force: bool, kind: Kind = RESULT) -> Iterator[Path]:
    """An empty draft to fill, which becomes `folder` if the block ends well."""
    check_destination(folder, force, kind)
    target = folder.resolve()
    draft = None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _new_draft(target.parent)
        yield draft
        _flush(draft)
        if target.exists():
            _check_replaceable(folder, force, kind)  # someone may have put files there meanwhile
            _exchange(draft, target)
        else:
            draft.rename(target)
    except OSError as error:
        raise _cannot_write(folder, error) from None
    finally:
        if draft:
            shutil.rmtree(draft, ignore_errors=True)


def list_files(folder: Path) -> list[str]:
    """Everything under the folder, as relative paths."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def _check_replaceable(folder: Path, force: bool, kind: Kind) -> None:
    if not folder.is_dir():
        raise OutputError(f"{folder}: this is a file; name a folder with -o")
    own = _own_files(folder, kind)
    for directory, folders, files in os.walk(folder):
        for name in sorted({*folders, *files} - _LITTER):
            relative = Path(directory, name).relative_to(folder).as_posix()
            if relative not in own:
                raise OutputError(
                    f"{folder}: it holds {relative!r}, which is no part of a {kind.noun} of mces; "
                    "move that away, or name another folder with -o"
                )
    if own and not force:
        raise OutputError(f"{folder}: it holds an earlier {kind.noun}; use --force to replace it")


def _own_files(folder: Path, kind: Kind) -> set[str]:
    try:
        stored = json.loads((folder / kind.index_file).read_bytes())
        return {kind.index_file, *stored["files"]} if stored["format"] == kind.format else set()
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _new_draft(parent: Path) -> Path:
    draft = parent / f".mces-draft-{secrets.token_hex(6)}"
    draft.mkdir()  # unlike mkdtemp, with the user's usual permissions
    return draft


def _flush(folder: Path) -> None:
    """Without this, a power cut could leave the new name on empty files."""
    for path in [*folder.rglob("*"), folder]:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _exchange(draft: Path, target: Path) -> None:
    """Swaps two folders: in one step where Linux and the file system can."""
    at_cwd, exchange = -100, 2
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None)
    if renameat2 and renameat2(at_cwd, bytes(draft), at_cwd, bytes(target), exchange) == 0:
        return
    aside = draft.with_name(f"{draft.name}-old")
    target.rename(aside)
    try:
        draft.rename(target)
    except BaseException:
        aside.rename(target)
        raise
    aside.rename(draft)


def _cannot_write(folder: Path, error: OSError) -> OutputError:
    return OutputError(f"{folder}: cannot write the result: {error.strerror or error}")
