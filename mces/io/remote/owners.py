"""Names a run's folders and applications so that another run can tell whether its driver lives."""

import contextlib
import hashlib
import os
import re
import secrets
import socket
from pathlib import Path

_NAME = re.compile(r"(?:mces|\.mces-draft)-([0-9a-f]{8})-([0-9a-f]{8})-(\d+)-(\d+)-[0-9a-f]{8}")


def new_name(prefix: str = "mces") -> str:
    """The user, the machine, the process and its start, and something for one process's runs."""
    pid = os.getpid()
    return f"{prefix}-{_user()}-{_machine()}-{pid}-{_start_of(pid)}-{secrets.token_hex(4)}"


def is_abandoned(name: str) -> bool | None:
    """None for this user's run from another machine, whose processes cannot be seen from here."""
    parts = _NAME.fullmatch(name)
    if not parts or parts[1] != _user():
        return False
    return _start_of(int(parts[3])) != parts[4] if parts[2] == _machine() else None


def _user() -> str:
    return _short(f"{os.getuid()} {os.environ.get('HADOOP_USER_NAME', '')}")


def _machine() -> str:
    """Process ids mean something only within one boot and one container."""
    marks = [socket.gethostname()]
    with contextlib.suppress(OSError):
        marks.append(Path("/proc/sys/kernel/random/boot_id").read_text())
        marks.append(str(Path("/proc/self/ns/pid").readlink()))
    return _short(" ".join(marks))


def _start_of(pid: int) -> str | None:
    """It tells a process from a later one with its id. None if the process has ended."""
    try:
        os.kill(pid, 0)
        if not Path("/proc/self/stat").exists():
            return "0"
        state, *fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
    except (ProcessLookupError, FileNotFoundError, PermissionError, OverflowError):
        return None  # one that may not be signalled is another user's
    return None if state == b"Z" else fields[18].decode()


def _short(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
