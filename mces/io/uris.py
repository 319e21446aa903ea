"""Tells the names of a cluster's files from those of this machine."""

import os
import re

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


def file_system_of(uri: str) -> str:
    """
    >>> file_system_of("hdfs://master:8020/data/a.fa"), file_system_of("file:/a.fa")
    ('hdfs://master:8020/', 'file:///')
    """
    scheme, _, rest = uri.partition(":")
    return f"{scheme}://{rest[2:].partition('/')[0] if rest.startswith('//') else ''}/"
