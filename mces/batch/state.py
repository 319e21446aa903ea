"""What a batch remembers between runs. Every later release must open every stored version."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from mces.batch.fingerprints import Fingerprint, Stamp
from mces.errors import InputError
from mces.output.folders import write_whole

FORMAT = "mces-batch"
FORMAT_VERSION = 1
# "started" is stored before the work, so that the folder is not trusted after a kill.
OUTCOMES = ("started", "done", "failed", "retry")

_T = TypeVar("_T")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """The last attempt at one input."""

    outcome: str = "started"
    options: dict[str, Any] = field(default_factory=dict)
    files: dict[str, Fingerprint] = field(default_factory=dict)  # by role
    note: str = ""  # the cause of a failure, or a result's warnings
    finished: str = ""
    # These outlast a failure, as the earlier result does.
    folder: str = ""  # the one that the batch may replace; empty until one is claimed
    first_motif: str = ""
    evalue: str = ""


@dataclass(frozen=True, kw_only=True)
class Compared:
    """The last attempt at the comparison."""

    signature: str = ""  # of what decided it; empty if it is to be tried again
    note: str = ""  # why there is no current comparison
    is_own: bool = False  # whether the batch may replace its folder


@dataclass
class State:
    inbox: str = ""  # relative to the results, so that the two can move together
    scratch: list[str] = field(default_factory=list)  # folders that may still exist
    inputs: dict[str, Entry] = field(default_factory=dict)  # by file name
    compared: Compared = field(default_factory=Compared)


class StateFile:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.state = _load(path)
        self._stored = _as_json(self.state)

    def save(self) -> None:
        """Writes nothing if nothing has changed."""
        stored = _as_json(self.state)
        if stored != self._stored:
            # This runs twice for each input, and `indent` or `asdict` would slow it severalfold.
            content = json.dumps(stored, default=vars, allow_nan=False) + "\n"
            write_whole(self._path, content.encode(), self._path.with_suffix(".new"))
            self._stored = stored


def _as_json(state: State) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "inbox": _stored_name(state.inbox),
        "scratch": list(map(_stored_name, state.scratch)),
        "inputs": {
            _stored_name(name): vars(entry) | {"folder": _stored_name(entry.folder)}
            for name, entry in state.inputs.items()
        },
        "compared": state.compared,
    }


def _load(path: Path) -> State:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != FORMAT:
            raise ValueError(f"its format is {stored['format']!r}")
        if _typed(stored["format_version"], int) > FORMAT_VERSION:
            raise InputError(
                f"{path}: its format version is {stored['format_version']}, and this mces "
                f"reads up to {FORMAT_VERSION}; upgrade mces"
            )
        inputs = _typed(stored["inputs"], dict)
        return State(
            _local_name(stored["inbox"]),
            list(map(_local_name, _typed(stored["scratch"], list))),
            {_local_name(name): _load_entry(entry) for name, entry in inputs.items()},
            _load_compared(stored.get("compared", vars(Compared()))),
        )
    except FileNotFoundError:
        return State()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (KeyError, TypeError, ValueError) as error:
        cause = f"the entry {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path}: the state is damaged ({cause}); restore it from a backup, or delete it and "
            "run once with --force, which redoes every input"
        ) from None


def _load_entry(stored: dict[str, Any]) -> Entry:
    folder = _local_name(stored["folder"])
    if "/" in folder or folder.startswith("."):
        raise ValueError(f"{folder!r} is no result's folder")
    if stored["outcome"] not in OUTCOMES:
        raise ValueError(f"{stored['outcome']!r} is no outcome")
    files = _typed(stored["files"], dict)
    return Entry(
        outcome=stored["outcome"],
        options=_typed(stored["options"], dict),
        files={role: _load_fingerprint(file) for role, file in files.items()},
        note=_typed(stored["note"], str),
        finished=_typed(stored["finished"], str),
        folder=folder,
        first_motif=_typed(stored["first_motif"], str),
        evalue=_typed(stored["evalue"], str),
    )


def _load_compared(stored: dict[str, Any]) -> Compared:
    return Compared(
        signature=_typed(stored["signature"], str),
        note=_typed(stored["note"], str),
        is_own=_typed(stored["is_own"], bool),
    )


def _load_fingerprint(stored: dict[str, Any]) -> Fingerprint:
    stamp, sha256 = stored["stamp"], stored["sha256"]
    return Fingerprint(
        None if stamp is None else Stamp(**{key: _typed(stamp[key], int) for key in stamp}),
        None if sha256 is None else _typed(sha256, str),
    )


def _typed(value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}, not {type(value).__name__}")
    return value


def _stored_name(name: str) -> str:
    """A name's bytes as UTF-8, because cron and a terminal may differ in their locale."""
    return os.fsencode(name).decode(errors="surrogateescape")


def _local_name(stored: object) -> str:
    name = _typed(stored, str)
    if "\0" in name:
        raise ValueError(f"{name!r} is no file's name")
    return os.fsdecode(name.encode(errors="surrogateescape"))
