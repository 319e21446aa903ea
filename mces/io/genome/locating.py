"""Finds the files of a genome that is given as a folder, or by a name such as hg38."""

import contextlib
import logging
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from mces.errors import InputError
from mces.io.fasta import is_fasta
from mces.io.sources import TextFile, checked_file, files_in
from mces.io.uris import is_remote, local_path

log = logging.getLogger("mces")

_FASTA = r"\.(?:fa|fasta|fna|fas|fsa|mfa)(?:\.masked)?(?:\.(?:gz|bgz|bz2|xz))?"
_GENOME_FILE = re.compile(rf"(.+?)(?:\.2bit|{_FASTA})", re.IGNORECASE)
# NCBI's and Ensembl's downloads have these beside the genome.
_GENES = re.compile(r"(?:^|[._])(?:cds|cdna|rna|ncrna|pep|proteins?|transcripts?)[._]", re.I)
_NAME = re.compile(r"[A-Za-z][\w.+-]{1,80}", re.ASCII)
_UCSC_NAME = re.compile(r"[a-z]{2}\d+|[a-z]{3}[A-Z][a-z]{2}\d+")
_UCSC_FILE = "https://hgdownload.soe.ucsc.edu/goldenPath/{0}/bigZips/{0}.2bit"


def locate_genome(given: object) -> str:
    """The path of a file or a folder, checked now so that a typing error costs no wait."""
    path = os.fspath(given) if isinstance(given, str | os.PathLike) else ""
    if is_remote(given):
        return path
    if local_path(path) != path:
        path = given = local_path(path)
    if _NAME.fullmatch(path) and not os.path.lexists(path):
        path = given = str(_look_up(path))
        log.info("The genome is %s", path)
    if not os.path.isdir(path):  # noqa: PTH112 (never raises)
        return checked_file(given, "--genome").name
    first, *others = genome_files(Path(path))
    return path if others else checked_file(first, "--genome").name


def genome_files(folder: Path) -> list[Path]:
    """The one file that holds the whole genome, or else the FASTA files of its parts."""
    every = files_in(folder)
    named = [p for p in every if _GENOME_FILE.fullmatch(p.name) and not _GENES.search(p.name)]
    whole = _named(named, folder.resolve().name) or _named(named, "genome")
    parts = [path for path in named if path.suffix.lower() != ".2bit"]
    if len(named) > len(parts) and len({_stem(path) for path in named}) == 1:
        whole = _named(named, _stem(named[0]))
    if files := [whole] if whole else parts or (not named and list(filter(_holds_fasta, every))):
        return files
    cause = (
        "it holds several genomes; name one" if named else "there is no FASTA or 2bit file in it"
    )
    raise InputError(f"{folder}: {cause}")


def is_genome_file(name: str) -> bool:
    return bool(_GENOME_FILE.fullmatch(name))


def _stem(path: Path) -> str:
    match = _GENOME_FILE.fullmatch(path.name)
    return match[1].lower() if match else ""


def _named(paths: list[Path], name: str) -> Path | None:
    """Of several forms, the one that is quickest to read."""
    own = [path for path in paths if _stem(path) == name.lower()]
    return min(own, key=lambda p: (p.suffix != ".2bit", len(p.suffixes)), default=None)


def _holds_fasta(path: Path) -> bool:
    file = TextFile(str(path))
    with contextlib.suppress(InputError):
        head = file.head()
        with file.reading():
            return is_fasta(head)
    return False


def _look_up(name: str) -> Path:
    homes = list(_homes())
    present = []
    for home in filter(os.path.isdir, homes):
        with contextlib.suppress(OSError):
            entries = sorted(home.iterdir())
            if file := _named([path for path in entries if path.is_file()], name):
                return file
            for path in entries:
                if path.name.lower() == name.lower():
                    return path
            present += [path.name for path in entries if path.is_dir()]
            present += filter(None, map(_stem, entries))
    if _GENOME_FILE.fullmatch(name):
        return Path(name)  # a file, whose absence is told as for any other
    there = f", which have {', '.join(sorted(set(present))[:8])}" if present else ""
    source = _UCSC_FILE.format(name) if _UCSC_NAME.fullmatch(name) else "its FASTA or 2bit file"
    raise InputError(
        f"{name}: No such file or directory, and no genome of that name is in the folders of "
        f"MCES_GENOMES, genomepy or HOMER ({', '.join(map(str, homes))}){there}. mces downloads "
        f"nothing: run `genomepy install {name}`, or download {source} and give its path, or put "
        "it in a folder that MCES_GENOMES names"
    )


def _homes() -> Iterator[Path]:
    """The folders that may hold genomes, in the order in which they are searched."""
    own = os.environ.get("MCES_GENOMES", "").split(os.pathsep)
    yield from (_expanded(folder) for folder in own if folder)
    if chosen := _genomepy_setting():
        yield _expanded(chosen)
    if data := os.environ.get("XDG_DATA_HOME"):
        yield Path(data, "genomes")
    yield _expanded("~/.local/share/genomes")
    for program in ("findMotifsGenome.pl", "homer2", "configureHomer.pl"):
        if found := shutil.which(program):
            yield Path(found).resolve().parent.parent / "data" / "genomes"
            break


def _genomepy_setting() -> str | None:
    import yaml

    usual = os.environ.get("XDG_CONFIG_HOME") or "~/.config"
    for folder in (".", f"{usual}/genomepy", "~/Library/Application Support/genomepy"):
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
            settings = yaml.safe_load((_expanded(folder) / "genomepy.yaml").read_bytes())
            return str(os.fspath(settings["genomes_dir"]))
    return None


def _expanded(folder: str) -> Path:
    return Path(os.path.expanduser(folder))  # noqa: PTH111 (never raises)
