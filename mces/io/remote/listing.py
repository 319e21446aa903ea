"""The files that a URI stands for: itself, the parts in a folder, or those that a pattern fits."""

import re

from mces.errors import InputError
from mces.io.parts import check_parts, is_part, part_order
from mces.io.remote.files import Entry, reading_input


def list_parts(uri: str) -> list[Entry]:
    """A name goes before a pattern that is spelled the same."""
    with reading_input(uri) as files:
        whole = files.status(uri)
        if whole and not whole.is_folder:
            return [whole]
        found = [whole] if whole else []
        if not whole and re.search(r"[*?\[{]", uri):
            found = [entry for entry in files.matches(uri) if is_part(entry.name)]
        if not found:
            raise InputError(f"{uri}: No such file or directory")
        entries = [
            entry
            for match in found
            for entry in (files.children(match.uri) if match.is_folder else [match])
            if is_part(entry.name)
        ]
    parts = [entry for entry in entries if entry.size and not entry.is_folder]
    check_parts(uri, len(parts), [entry.name for entry in entries if entry.is_folder])
    return sorted(parts, key=lambda entry: part_order(entry.uri))
