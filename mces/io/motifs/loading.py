"""What any argument that gives motifs may be: a file, a folder, a result, or IUPAC words."""

import logging
import os

from mces.errors import InputError
from mces.io.motifs.folders import read_folder
from mces.io.motifs.reading import read_motifs
from mces.io.motifs.stored import MotifFile
from mces.io.motifs.words import read_words
from mces.io.sources import TextFile, checked_file
from mces.io.uris import is_remote, local_path

log = logging.getLogger("mces")


def load_motifs(given: str | os.PathLike[str], option: str) -> MotifFile:
    """`option` names the argument in errors. A file or a folder goes before a word of its name."""
    return read_located(locate_motifs(given, option))


def locate_motifs(given: str | os.PathLike[str], option: str) -> MotifFile | TextFile:
    """The motifs of words and folders, or else the one file that holds them, unread."""
    if words := typed_words(given):
        log.info("Taking %s as IUPAC words, since no file has that name", given)
        return words
    if is_remote(given):
        return TextFile(_on_cluster(str(given)))
    given = local_path(given) if isinstance(given, str) else given
    if isinstance(given, str | os.PathLike) and os.path.isdir(given):  # noqa: PTH112 (never raises)
        result = os.path.join(given, "result.json")  # noqa: PTH118
        if not os.path.isfile(result):  # noqa: PTH113
            return read_folder(os.fspath(given))
        given = result
    try:
        return checked_file(given, option)
    except InputError as error:
        if str(given).isalpha() and not os.path.lexists(given):
            raise InputError(f"{error}, and it is no IUPAC word such as TGASTCA") from None
        raise


def _on_cluster(uri: str) -> str:
    """A folder there is taken for a result."""
    from mces.io.remote.files import reading_input

    with reading_input(uri) as files:
        found = files.status(uri)
    return f"{uri.rstrip('/')}/result.json" if found and found.is_folder else uri


def typed_words(given: object) -> MotifFile | None:
    return read_words(given) if isinstance(given, str) and not os.path.lexists(given) else None


def read_located(located: MotifFile | TextFile) -> MotifFile:
    found = read_motifs(located) if isinstance(located, TextFile) else located
    if found.without_matrix:
        log.warning(
            "mces: warning: %s: %s of its motifs have no matrix, and were left out.",
            found.source,
            f"{found.without_matrix:,}",
        )
    return found
