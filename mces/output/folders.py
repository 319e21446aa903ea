"""A result's folder appears whole or not at all, and never takes the place of other files."""

import contextlib
import ctypes
import fcntl
import json
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from mces.errors import OutputError
from mces.io.uris import RemoteFolder, as_folder

if TYPE_CHECKING:
    from mces.io.remote.destination import Destination


class Kind(NamedTuple):
    """A kind of folder that mces writes. Its index names the format and lists the files."""

    noun: str
    index_file: str
    format: str


RESULT = Kind("result", "result.json", "mces-result")
SEARCH = Kind("search", "search.json", "mces-search")
COMPARISON = Kind("comparison", "compare.json", "mces-comparison")
SIMULATION = Kind("simulation", "truth.json", "mces-simulation")
# What file browsers leave behind in any folder that they show.
_LITTER = {".DS_Store", "Thumbs.db"}
_DRAFT = ".mces-draft-"
_ASIDE = "-old"


def without_packing(name: str) -> str:
    return re.sub(r"(?<=.)\.(gz|bgz|bz2|xz)\Z", "", name, flags=re.IGNORECASE)


def short_name(file: str) -> str:
    """
    >>> short_name("runs/oct4.rep1.fa.gz")
    'oct4.rep1'
    """
    return Path(without_packing(Path(file).name)).stem


def result_name(name: str) -> str:
    """The usual name of a result's folder, cut to the 255 bytes that file systems allow."""
    while len(os.fsencode(name)) > 250:
        name = name[:-1]
    return f"{name}_mces"


def check_destination(given: str | os.PathLike[str], force: bool, kind: Kind = RESULT) -> None:
    """Raises unless a result could be saved there now."""
    if isinstance(folder := as_folder(given), RemoteFolder):
        with _on_cluster(folder, force, kind):
            return
    try:
        target = folder.resolve()
        if target.exists():
            _check_replaceable(folder, force, kind)
        if target == Path.cwd():
            raise OutputError(f"{folder}: this is the current folder; name a new one with -o")
        ancestor = next(parent for parent in target.parents if parent.exists())
        with _draft_in(ancestor):
            pass
    except OSError as error:
        raise _cannot_write(folder, error) from None


@contextlib.contextmanager
def whole_folder(given: str | os.PathLike[str], force: bool, kind: Kind = RESULT) -> Iterator[Path]:
    """An empty draft to fill, which becomes the folder, by path or URI, if the block ends well."""
    if isinstance(folder := as_folder(given), RemoteFolder):
        with (
            _on_cluster(folder, force, kind) as destination,
            tempfile.TemporaryDirectory(prefix="mces-") as local,
        ):
            destination.local = Path(local)
            yield destination.local
            with _on_cluster(folder, force, kind):  # files may have been put there meanwhile
                destination.publish(kind.index_file)
        return
    check_destination(folder, force, kind)
    target = folder.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with _draft_in(target.parent) as draft:
            yield draft
            for path in [*draft.rglob("*"), draft]:
                _flush(path)
            if target.exists():
                _check_replaceable(folder, force, kind)  # files may have been put there meanwhile
                _exchange(draft, target)
            else:
                draft.rename(target)
            _flush_names(target.parent)
    except OSError as error:
        raise _cannot_write(folder, error) from None


def write_whole(path: Path, content: bytes, draft: Path) -> None:
    with replace_whole(path, draft) as file:
        file.write(content)


@contextlib.contextmanager
def replace_whole(path: Path, draft: Path) -> Iterator[IO[bytes]]:
    """Replaces a file in one step, by way of `draft` on the same file system."""
    try:
        with draft.open("wb") as file:
            yield file
        _flush(draft)
        draft.replace(path)
        _flush_names(path.parent)
    except OSError as error:
        raise OutputError(f"{path}: cannot write it: {error.strerror or error}") from None


def remove_abandoned_drafts(parent: Path) -> None:
    """Clears up after writers that were killed. Does nothing while a living one has a draft."""
    candidates = list(parent.glob(f"{_DRAFT}*"))
    if not candidates:
        return
    with _try_lock(parent, fcntl.LOCK_EX) as alone:
        for draft in candidates if alone else ():
            for earlier in draft.glob("*") if draft.name.endswith(_ASIDE) else ():
                if not (parent / earlier.name).exists():  # killed in the middle of `_exchange`
                    earlier.rename(parent / earlier.name)
            shutil.rmtree(draft, ignore_errors=True)


def list_files(folder: Path) -> list[str]:
    """Everything under the folder, as relative paths."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


@contextlib.contextmanager
def _on_cluster(folder: RemoteFolder, force: bool, kind: Kind) -> Iterator["Destination"]:
    """A destination that may be written and replaced."""
    from mces.io.remote.destination import writing_to

    with writing_to(folder.uri) as destination:
        contents, files = destination.contents(), destination.files
        has_index = contents and kind.index_file in contents
        index = files.read(f"{destination.uri}/{kind.index_file}") if has_index else b""
        _check_contents(folder, contents, index, force, kind)
        files.make_folder(destination.draft)
        yield destination


def _check_replaceable(folder: Path, force: bool, kind: Kind) -> None:
    contents = (
        Path(directory, name).relative_to(folder).as_posix()
        for directory, folders, files in os.walk(folder)
        for name in sorted({*folders, *files})
    )
    index = b""
    with contextlib.suppress(OSError):
        index = (folder / kind.index_file).read_bytes()
    _check_contents(folder, contents if folder.is_dir() else None, index, force, kind)


def _check_contents(
    folder: object, contents: Iterable[str] | None, index: bytes, force: bool, kind: Kind
) -> None:
    if contents is None:
        raise OutputError(f"{folder}: this is a file; name a folder with -o")
    own = _own_files(index, kind)
    for relative in contents:
        if relative not in own and Path(relative).name not in _LITTER:
            article = "an" if kind.noun[0] in "aeiou" else "a"
            raise OutputError(
                f"{folder}: it holds {relative!r}, which is no part of {article} {kind.noun} "
                "of mces; move that away, or name another folder with -o"
            )
    if own and not force:
        raise OutputError(f"{folder}: it holds an earlier {kind.noun}; use --force to replace it")


def _own_files(index: bytes, kind: Kind) -> set[str]:
    try:
        stored = json.loads(index)
        return {kind.index_file, *stored["files"]} if stored["format"] == kind.format else set()
    except (ValueError, KeyError, TypeError):
        return set()


@contextlib.contextmanager
def _draft_in(parent: Path) -> Iterator[Path]:
    draft = parent / f"{_DRAFT}{secrets.token_hex(6)}"
    with _try_lock(parent, fcntl.LOCK_SH):  # shows that the draft is not abandoned
        draft.mkdir()  # unlike mkdtemp, with the user's usual permissions
        try:
            yield draft
        finally:
            shutil.rmtree(draft, ignore_errors=True)


@contextlib.contextmanager
def _try_lock(folder: Path, mode: int) -> Iterator[bool]:
    """Never waits or fails, because saving must work on file systems without locks too."""
    with contextlib.ExitStack() as stack:
        try:
            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
            locked = True
        except OSError:
            locked = False
        yield locked


def _flush(path: Path) -> None:
    """Without this, a power cut could leave the new name on empty files."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _flush_names(folder: Path) -> None:
    with contextlib.suppress(OSError):  # a folder may be writable but not readable
        _flush(folder)


def _exchange(draft: Path, target: Path) -> None:
    """Swaps two folders: in one step where Linux and the file system can."""
    at_cwd, exchange = -100, 2
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None)
    if renameat2 and renameat2(at_cwd, bytes(draft), at_cwd, bytes(target), exchange) == 0:
        return
    # The earlier folder keeps its name, so that it can be put back after a kill.
    aside = draft.with_name(draft.name + _ASIDE) / target.name
    aside.parent.mkdir()
    try:
        target.rename(aside)
        draft.rename(target)
    finally:
        if aside.exists():
            aside.rename(draft if target.exists() else target)
        aside.parent.rmdir()


def _cannot_write(folder: Path, error: OSError) -> OutputError:
    return OutputError(f"{folder}: cannot write the result: {error.strerror or error}")
