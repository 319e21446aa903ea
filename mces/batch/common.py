"""The files that serve every input: the genome, the known motifs and the blacklist.

A plain file is told without the readers, which an idle batch would pay for importing.
"""

import os
from pathlib import Path

from mces.errors import OptionError
from mces.io.uris import is_remote, local_path

COMMON_ROLES = ("genome", "known", "exclude")


def located(role: str, given: str) -> Path | str:
    """An absolute path, or IUPAC words as they were typed."""
    if is_remote(given):
        raise OptionError(f"--{role} {given}: a batch watches its files, so they must be local")
    given = local_path(given)
    if not os.path.lexists(given) and role == "genome":
        from mces.io.genome.locating import locate_genome

        given = locate_genome(given)
    if not os.path.lexists(given) and role == "known":
        from mces.io.motifs.loading import typed_words

        if typed_words(given):
            return given
    return Path(given).absolute()


def files_of(role: str, path: Path) -> dict[str, Path]:
    """By role. A folder's further files are `genome 2`, `genome 3` and so on."""
    files = [path]
    if os.path.isdir(path) and role == "genome":  # noqa: PTH112 (never raises)
        from mces.io.genome.locating import genome_files

        files = genome_files(path)
    elif os.path.isdir(path) and role == "known":  # noqa: PTH112
        from mces.io.motifs.folders import motif_files

        result = path / "result.json"
        files = [result] if result.is_file() else motif_files(path) or files
    return {f"{role} {n}" if n > 1 else role: file for n, file in enumerate(files, 1)}
