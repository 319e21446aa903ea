"""Packs what tasks import from this environment, for cluster nodes that lack mces.

The nodes need this minor version of Python, and a system that can load the same compiled modules.
configs/hadoop-shipped.conf sends the archive with the jobs.
"""

import argparse
import importlib.metadata
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

import mces
import mces.jobs

# Only the driver needs the libraries that cluster and draw.
DISTRIBUTIONS = ["mrjob", "numpy", "pydivsufsort", "PyYAML"]
if sys.version_info >= (3, 12):
    DISTRIBUTIONS.append("standard-distutils")
if sys.version_info >= (3, 13):
    DISTRIBUTIONS.append("standard-pipes")


def members() -> Iterator[tuple[Path, Path]]:
    """Each file, and its place in the archive."""
    for name in DISTRIBUTIONS:
        for file in importlib.metadata.files(name) or ():
            if not {"..", "tests"} & set(file.parts):
                yield Path(str(file.locate())), Path(file)
    # An editable installation lists none of its files, and keeps the jobs apart.
    for package in (mces, mces.jobs):
        folder = Path(package.__path__[0])
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".so"):
                yield path, Path(*package.__name__.split("."), path.relative_to(folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", default="mces-environment.tar.gz")
    archive = parser.parse_args().archive
    files = {place: path for path, place in members() if path.is_file()}
    with tarfile.open(archive, "w:gz", compresslevel=1, dereference=True) as tar:
        for place, path in files.items():
            tar.add(path, place)
    print(
        f"{archive}: {len(files):,} files, for Python {sys.version_info[0]}.{sys.version_info[1]}"
    )


if __name__ == "__main__":
    main()
