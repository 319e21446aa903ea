"""Packs what tasks need, Python included, for nodes that have none of it."""

import importlib.metadata
import io
import re
import subprocess
import sys
import sysconfig
import tarfile
import time
from collections.abc import Iterator
from pathlib import Path

from mces import _native
from mces.core.fingerprint import source_files
from mces.errors import JobError
from mces.io.remote.gateway import py4j_jar

PYTHON = "bin/python"  # in the archive
# Only the driver needs the libraries that cluster and draw.
_DISTRIBUTIONS = ("mrjob", "numpy", "openpyxl", "py4j", "pydivsufsort", "pyfaidx")
_BY_VERSION = {"standard-distutils": (3, 12), "standard-pipes": (3, 13)}
_UNUSED = re.compile(
    r"(?:^|/)(?:tests?|(?:site|dist)-packages|config-[^/]*|idlelib|ensurepip|lib2to3|tkinter)/"
    r"|\.opt-\d\.pyc$|/_(?:tkinter|test\w*|curses\w*|sqlite3|g?dbm)\.[^/]*so$|/(?:readline|nis)\."
)
# The archive's own loader and C library make it independent of the nodes' distribution.
_STARTER = """#!/bin/sh
root=$(cd "$(dirname "$0")/.." && pwd)
PYTHONHOME=$root/interpreter PYTHONPATH=${{PYTHONPATH:+$PYTHONPATH:}}$root
export PYTHONHOME PYTHONPATH PYTHONNOUSERSITE=1 PYTHONUTF8=1
exec "$PYTHONHOME/system/{loader}" --library-path "$PYTHONHOME/system" "$PYTHONHOME/bin/python" "$@"
"""


def pack_environment(archive: Path) -> int:
    """Writes a .tar.gz whose top level holds the packages, and returns its number of files."""
    if sys.platform != "linux":
        raise JobError("an environment for the nodes has to be packed on Linux")
    files = {place: path for place, path in (*_packages(), *_interpreter()) if path.is_file()}
    libraries, loader = _system_libraries(files)
    files |= {f"interpreter/system/{name}": path for name, path in libraries.items()}
    with tarfile.open(archive, "w:gz", compresslevel=1, dereference=True) as tar:
        for place, path in files.items():
            tar.add(path, place)
        script = _STARTER.format(loader=loader).encode()
        starter = tarfile.TarInfo(PYTHON)
        starter.size, starter.mode, starter.mtime = len(script), 0o755, int(time.time())
        tar.addfile(starter, io.BytesIO(script))
    return len(files) + 1


def _packages() -> Iterator[tuple[str, Path]]:
    wanted = [
        *_DISTRIBUTIONS,
        *(n for n, since in _BY_VERSION.items() if sys.version_info >= since),
    ]
    for name in wanted:  # which grows
        try:
            distribution = importlib.metadata.distribution(name)
        except importlib.metadata.PackageNotFoundError:
            continue  # required only by another version of Python
        needs = (
            re.split(r"[^\w.-]", n)[0] for n in distribution.requires or () if "extra" not in n
        )
        wanted += [need for need in needs if need not in wanted]
        for file in distribution.files or ():
            if ".." not in file.parts and not re.search(r"/tests/|\.pyi$", file.as_posix()):
                yield file.as_posix(), Path(str(file.locate()))
    yield from source_files().items()
    yield f"mces/{Path(_native.__file__).name}", Path(_native.__file__)
    yield f"share/py4j/{py4j_jar().name}", py4j_jar()


def _interpreter() -> Iterator[tuple[str, Path]]:
    yield "interpreter/bin/python", Path(sys.executable).resolve()
    library = Path(sysconfig.get_path("stdlib"))
    for path in library.rglob("*"):
        place = path.relative_to(library).as_posix()
        if not _UNUSED.search(place):
            yield f"interpreter/{sys.platlibdir}/{library.name}/{place}", path


def _system_libraries(files: dict[str, Path]) -> tuple[dict[str, Path], str]:
    """What the programs in the archive load from outside it, and the name of the loader."""
    programs = [str(p) for place, p in files.items() if re.search(r"\.so$|/bin/python$", place)]
    listing = subprocess.run(["ldd", *programs], capture_output=True, text=True, check=False).stdout
    loader = re.search(r"(?m)^\s+(?:\S+ => )?(/\S*/ld[-\w]*\.so[.\d]*) \(", listing)
    if not loader:
        raise JobError(f"ldd does not say how {sys.executable} is loaded, so it cannot be packed")
    packed = {path.resolve() for path in files.values()}
    found = re.findall(r"(?m)^\s+([^/\s]+) => (/.*) \(0x", listing)
    libraries = {name: Path(path) for name, path in found if Path(path).resolve() not in packed}
    return libraries | {Path(loader[1]).name: Path(loader[1])}, Path(loader[1]).name
