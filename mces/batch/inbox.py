"""Which files of the inbox are peaks, and which control belongs to each."""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from mces.batch.fingerprints import Stamp
from mces.errors import InputError
from mces.output.folders import short_name, without_packing

_IGNORED = re.compile(
    r"""
    (\.|~\$).* | \#.*\# | .*~ | .*\.bak                                # hidden, or an editor's
    | .*\.(part|partial|filepart|crdownload|download|tmp|temp|aspx)    # on its way
    | .*\.(fai|gzi|tbi|md5|sha256) | thumbs\.db | desktop\.ini         # about other files
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_CONTROL = re.compile(r"(.+)\.control(\.[^.]+)?", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Item:
    """A peak file as it was seen. `paths` and `stamps` have the files that decide its result."""

    name: str
    paths: dict[str, Path]  # by role: "test", "control" and any rivals, "genome", "known"
    stamps: dict[str, Stamp | None]
    problem: str


@dataclass(frozen=True)
class Listing:
    items: list[Item]
    unused_controls: list[str]


def list_inbox(inbox: Path, common: Mapping[str, Path], own: Collection[Path]) -> Listing:
    """`common` serve all inputs, by role, and `own` are the batch's. Neither are ever peaks."""
    for role, path in common.items():
        if not os.path.isfile(path):  # noqa: PTH113 (never raises)
            raise InputError(f"{path}: --{role.split()[0]} must name a file on this machine")
    files = _files(inbox)
    controls = defaultdict(list)
    for path in files:
        if owner := _owner(path):
            controls[owner].append(path)
    reserved = {_identity(path) for path in (*own, *common.values())} - {None}
    files = [path for path in files if _identity(path) not in reserved]
    items = [
        _item(path, _closest(path, controls[short_name(path.name)]), common)
        for path in files
        if not _owner(path)
    ]
    used = {path for item in items for path in item.paths.values()}
    return Listing(items, [path.name for path in files if path not in used])


def _files(inbox: Path) -> list[Path]:
    try:
        paths = [path for path in inbox.iterdir() if not _IGNORED.fullmatch(path.name)]
    except OSError as error:
        raise InputError(f"{inbox}: cannot list the inbox: {error.strerror}") from None
    # A broken link is kept, so that it is reported. Reading a named pipe might never end.
    paths.sort(key=str)
    return [p for p in paths if os.path.isfile(p) or not os.path.exists(p)]  # noqa: PTH110, PTH113


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _owner(path: Path) -> str | None:
    """
    >>> _owner(Path("oct4.rep1.control.fa.gz")), _owner(Path("control.fa"))
    ('oct4.rep1', None)
    """
    match = _CONTROL.fullmatch(without_packing(path.name))
    return match[1] if match else None


def _closest(peaks: Path, controls: list[Path]) -> list[Path]:
    """The controls whose names end most like that of the peaks."""

    def likeness(control: Path) -> tuple[bool, bool]:
        kinds = {Path(without_packing(path.name)).suffix for path in (peaks, control)}
        return len(kinds) == 1, len(kinds) == 1 and control.suffix == peaks.suffix

    best = max(map(likeness, controls), default=None)
    return [control for control in controls if likeness(control) == best]


def _item(peaks: Path, controls: list[Path], common: Mapping[str, Path]) -> Item:
    paths = {"test": peaks, **common}
    if controls:
        paths["control"] = controls[0]
    paths |= {f"rival {number}": rival for number, rival in enumerate(controls[1:], 1)}
    problem = ""
    if len(controls) > 1:
        names = " and ".join(path.name for path in controls)
        problem = f"{peaks}: {names} could each be its control; keep only one"
    return Item(peaks.name, paths, {role: Stamp.of(path) for role, path in paths.items()}, problem)
