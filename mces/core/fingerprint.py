"""Tells one state of the code from another. The version changes only at a release."""

import functools
import hashlib
import importlib
from pathlib import Path

from mces.version import VERSION

# The kernels count by their source, because each node may have compiled them itself.
_SOURCE = (".py", ".cpp", ".hpp")


def source_files() -> dict[str, Path]:
    """By their places in an installed package. An editable one keeps the jobs apart."""
    found = {}
    for package in ("mces", "mces.jobs"):
        folder = Path(importlib.import_module(package).__path__[0])
        for path in folder.rglob("[!.]*"):
            if path.suffix in _SOURCE:
                found[Path(*package.split("."), path.relative_to(folder)).as_posix()] = path
    return dict(sorted(found.items()))


@functools.cache
def code_fingerprint() -> str:
    """The version, and a checksum of the source."""
    digest = hashlib.sha256()
    for place, path in source_files().items():
        digest.update(place.encode() + hashlib.sha256(path.read_bytes()).digest())
    return f"{VERSION}+{digest.hexdigest()[:12]}"
