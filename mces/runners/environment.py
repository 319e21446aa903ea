"""Packs what tasks need, Python included, for nodes that have none of it."""

import importlib.machinery
import importlib.metadata
import importlib.util
import io
import marshal
import re
import subprocess
import sys
import sysconfig
import tarfile
import time
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from mces import _native
from mces.core.fingerprint import source_files
from mces.errors import JobError
from mces.io.remote.gateway import py4j_jar

Listing = dict[str, Path]  # files, by their places in the archive

PYTHON = "bin/python"  # in the archive
# Only the driver needs the libraries that cluster and draw.
DISTRIBUTIONS = ("mrjob", "numpy", "openpyxl", "py4j", "pydivsufsort", "pyfaidx")
_BY_VERSION = {"standard-distutils": (3, 12), "standard-pipes": (3, 13)}
_USED = re.compile(r"\.py$|\.so(?:\.[\d.]+)?$|\.dist-info/METADATA$")
_UNUSED = re.compile(
    r"(?:^|/)(?:\.\.|tests?|(?:site|dist)-packages|config-[^/]*|idlelib|ensurepip|lib2to3|tkinter)/"
    r"|^(?:numpy/(?:distutils|f2py|testing)|pydoc_data|turtledemo)/|^sitecustomize"
    r"|/(?:_tkinter|_\w*test\w*|_curses\w*|_g?dbm|readline|nis|xx\w+)\.[^/]*so$"
)
_FINDER = b"""import os, sys
sys.path.append(os.path.join(os.path.dirname(__file__), "libraries.zip"))
"""
# The archive's own loader and C library make it independent of the nodes' distribution.
_STARTER = """#!/bin/sh
root=$(cd "$(dirname "$0")/.." && pwd)
PYTHONHOME=$root/interpreter PYTHONPATH=${{PYTHONPATH:+$PYTHONPATH:}}$root
export PYTHONHOME PYTHONPATH PYTHONNOUSERSITE=1 PYTHONUTF8=1
exec "$PYTHONHOME/system/{loader}" --library-path "$PYTHONHOME/system" "$PYTHONHOME/bin/python" "$@"
"""


def pack_environment(archive: Path) -> int:
    """Writes a .tar.gz whose top level holds the packages, and returns its number of files.

    YARN sets the mode of each file that it unpacks, on some nodes with a process for each. So
    modules go as bytecode alone, and in zip files wherever they can.
    """
    if sys.platform != "linux":
        raise JobError("an environment for the nodes has to be packed on Linux")
    loose = source_files() | {
        f"mces/{Path(_native.__file__).name}": Path(_native.__file__),
        f"share/py4j/{py4j_jar().name}": py4j_jar(),
        "interpreter/bin/python": Path(sys.executable).resolve(),
    }
    compiled: Listing = {}
    pure: Listing = {}
    for files in _distributions():
        (compiled if any(place.endswith(".so") for place in files) else pure).update(files)
    library = Path(sysconfig.get_path("stdlib"))
    standard = _wanted((path.relative_to(library).as_posix(), path) for path in library.rglob("*"))
    home = f"interpreter/{sys.platlibdir}"
    for place in list(standard):
        if place == "os.py" or not place.endswith(".py"):  # Python finds its home by os.py
            loose[f"{home}/{library.name}/{place}"] = standard.pop(place)
    libraries, loader = _system_libraries(loose | compiled)
    loose |= {f"interpreter/system/{name}": path for name, path in libraries.items()}
    made = dict(_as_bytecode(compiled)) | {
        PYTHON: _STARTER.format(loader=loader).encode(),
        "sitecustomize.py": _FINDER,
        "libraries.zip": _zipped(pure),
        f"{home}/python{sys.version_info[0]}{sys.version_info[1]}.zip": _zipped(standard),
    }
    with tarfile.open(archive, "w:gz", compresslevel=1, dereference=True) as tar:
        for place, path in loose.items():
            tar.add(path, place)
        for place, content in made.items():
            member = tarfile.TarInfo(place)
            member.size, member.mode, member.mtime = len(content), 0o755, int(time.time())
            tar.addfile(member, io.BytesIO(content))
    return len(loose) + len(made)


def _distributions() -> Iterator[Listing]:
    wanted = [*DISTRIBUTIONS]
    wanted += [name for name, since in _BY_VERSION.items() if sys.version_info >= since]
    for name in wanted:  # which grows
        try:
            distribution = importlib.metadata.distribution(name)
        except importlib.metadata.PackageNotFoundError:
            continue  # required only by another version of Python
        needs = [
            re.split(r"[^\w.-]", n)[0] for n in distribution.requires or () if "extra" not in n
        ]
        wanted += [need for need in needs if need not in wanted]
        yield _wanted((f.as_posix(), Path(str(f.locate()))) for f in distribution.files or ())


def _wanted(files: Iterable[tuple[str, Path]]) -> Listing:
    return {
        place: path
        for place, path in files
        if _USED.search(place) and not _UNUSED.search(place) and path.is_file()
    }


def _as_bytecode(files: Listing) -> Iterator[tuple[str, bytes]]:
    for place, path in files.items():
        if not place.endswith(".py"):
            yield place, path.read_bytes()
            continue
        with warnings.catch_warnings(action="ignore"):  # of other people's code
            code = importlib.machinery.SourceFileLoader(place, str(path)).get_code(place)
        yield f"{place}c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def _zipped(files: Listing) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for place, content in _as_bytecode(files):
            archive.writestr(place, content)
    return packed.getvalue()


def _system_libraries(files: Listing) -> tuple[Listing, str]:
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
