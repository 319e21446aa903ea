"""Tells the names of a cluster's files from those of this machine."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

_URI = re.compile(r"(?!(?:file|https?|ftp):)[a-z][a-z0-9+.-]+:/", re.IGNORECASE)
_FILE_URI = re.compile(r"file:(?://(?:localhost)?)?(?=/)", re.IGNORECASE)


def is_remote(name: object) -> bool:
    """
    >>> [is_remote(name) for name in ("s3a://peaks/a.fa", "file:///a.fa", "a.fa")]
    [True, False, False]
    """
    return isinstance(name, str) and bool(_URI.match(name)) and not os.path.lexists(name)


def local_path(name: str) -> str:
    """As in Hadoop, a URI's path is not percent-encoded.

    >>> local_path("file:///data/a%20b.fa"), local_path("a.fa")
    ('/data/a%20b.fa', 'a.fa')
    """
    prefix = _FILE_URI.match(name)
    return name[prefix.end() :] if prefix else name


@dataclass(frozen=True)
class RemoteFolder:
    """In place of a `Path`, which would fold a URI's slashes."""

    uri: str

    def __fspath__(self) -> str:
        return self.uri

    __str__ = __fspath__

    def __truediv__(self, name: str) -> str:
        return f"{self.uri.rstrip('/')}/{name}"


def as_folder(given: str | os.PathLike[str]) -> Path | RemoteFolder:
    """
    >>> str(as_folder("s3a://lab/out")), str(as_folder("file:///lab/out"))
    ('s3a://lab/out', '/lab/out')
    """
    if isinstance(given, Path | RemoteFolder):
        return given
    name = os.fspath(given)
    return RemoteFolder(name) if is_remote(name) else Path(local_path(name))


def file_system_of(uri: str) -> str:
    """
    >>> file_system_of("hdfs://master:8020/data/a.fa"), file_system_of("file:/a.fa")
    ('hdfs://master:8020', 'file:///')
    """
    scheme, _, rest = uri.partition(":")
    host = rest[2:].partition("/")[0] if rest.startswith("//") else ""
    return f"{scheme}://{host or '/'}"
