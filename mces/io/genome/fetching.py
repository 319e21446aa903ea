"""Copies a genome from a cluster's file system, to the node that will cut it."""

import tempfile
from pathlib import Path

from mces.errors import InputError
from mces.io.genome.locating import is_genome_file
from mces.io.remote.files import reading_input


def fetch_genome(uri: str, scratch: Path) -> Path:
    """A file with its index, or the genome files of a folder."""
    with reading_input(uri) as files:
        if not (whole := files.status(uri)):
            raise InputError(f"{uri}: No such file or directory")
        copy = Path(tempfile.mkdtemp(prefix="genome-", dir=scratch), whole.name)
        wanted = {whole.uri: copy}
        if whole.is_folder:
            copy.mkdir()
            entries = [entry for entry in files.children(uri) if not entry.is_folder]
            named = [entry for entry in entries if is_genome_file(entry.name)]
            wanted = {entry.uri: copy / entry.name for entry in named or entries}
        for source, path in wanted.items():
            files.get(source, path)
            if files.status(f"{source}.fai"):
                files.get(f"{source}.fai", path.with_name(f"{path.name}.fai"))
    return copy
